import type { Command } from "commander";
import { renderLines } from "../report/terminal.js";
import { plural } from "../report/text.js";
import { type CommonFlags, finish, jsonOption, outOption, withProgress } from "./shared.js";

export function addApprove(program: Command): void {
  program
    .command("approve")
    .description("make the last test run's pictures the goldens, without rendering again")
    .argument("[case...]", "names of cases or scenes (default: all that changed)")
    .option("--goldens <folder>", "where the goldens are (default: the folder that the run used)")
    .addOption(outOption())
    .addOption(jsonOption())
    .action(async (names: string[], flags: CommonFlags) => {
      const { approve } = await import("../commands/approve.js");
      finish(await approve(names, withProgress(flags)), flags, (run) => [
        ...renderLines(run),
        run.cases.length ? `approved ${plural(run.cases.length, "case")}` : "nothing to approve",
      ]);
    });
}
