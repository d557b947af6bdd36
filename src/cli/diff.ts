import type { Command } from "commander";
import { renderLines } from "../report/terminal.js";
import { finish, jsonOption, share, wholeNumber } from "./shared.js";

export function addDiff(program: Command): void {
  program
    .command("diff")
    .description("compare two PNGs: frames with pixelmatch, 16-bit depth maps as numbers")
    .argument("<expected.png>")
    .argument("<actual.png>")
    .option("-o, --out <diff.png>", "write a picture of the difference")
    .option("--threshold <0..1>", "colour distance up to which two pixels are the same", share)
    .option("--depth <0..1>", "difference up to which two depths are the same", share)
    .option("--max-diff-pixels <count>", "how many pixels may differ", wholeNumber(0))
    .option("--max-diff-ratio <0..1>", "what share of the pixels may differ", share)
    .addOption(jsonOption())
    .action(async (expected: string, actual: string, flags: { out?: string; json?: boolean }) => {
      const { diffFiles } = await import("../commands/diff.js");
      finish(await diffFiles(expected, actual, flags), flags, (run) => [
        `${run.cases[0].status}: ${run.cases[0].messages}`,
        ...renderLines(run),
      ]);
    });
}
