import type { Command } from "commander";
import { type CommonFlags, collect, driverOption, note, wholeNumber } from "./shared.js";

export function addView(program: Command): void {
  program
    .command("view")
    .description("orbit a scene in the browser, change its settings and watch the score")
    .argument("<scene>", "a scene or model file")
    .option("--port <number>", "default: any that is free", wholeNumber(0))
    .option("--no-open", "only print the address")
    .option("--set <path=value>", "replace a value in the scene (repeatable)", collect)
    .option("--variant <name>", "start with this variant")
    .addOption(driverOption())
    .action(async (scene: string, flags: CommonFlags & { port?: number; open: boolean }) => {
      const viewer = await (await import("../viewer/view.js")).view(scene, { ...flags, onWarning: note });
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, viewer.close);
      process.stdout.write(`${viewer.url}\n`);
      note("Ctrl-C stops the viewer");
    });
}
