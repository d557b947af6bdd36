import type { Command } from "commander";
import { type CommonFlags, jsonOption, outOption, withProgress } from "./shared.js";
import { finishTest } from "./test.js";

export function addReport(program: Command): void {
  program
    .command("report")
    .description("merge the output folders of a sharded test run into one report")
    .argument("<folder...>", "the shards' output folders, or a folder that holds them")
    .option("--junit <file>", "write JUnit XML")
    .addOption(outOption())
    .addOption(jsonOption())
    .action(async (folders: string[], flags: CommonFlags) => {
      const { mergeReports } = await import("../commands/report.js");
      await finishTest(await mergeReports(folders, withProgress(flags)), flags);
    });
}
