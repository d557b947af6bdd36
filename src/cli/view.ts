import type { Command } from "commander";
import { type CommonFlags, collect, driverOption, note, wholeNumber } from "./shared.js";

export function addView(program: Command): void {
  program
    .command("view")
    .description("play an app and score the moments that you choose; or orbit a scene and change its settings")
    .argument("<scene>", "an address or .html file; or a scene or model file")
    .option("--port <number>", "for a scene (default: any that is free)", wholeNumber(0))
    .option("--no-open", "for a scene: only print the address")
    .option("--set <path=value>", "replace a value in the scene (repeatable)", collect)
    .option("--variant <name>", "start with this variant")
    .addOption(driverOption())
    .action(async (scene: string, flags: CommonFlags & { port?: number; open: boolean }) => {
      const viewer = await (await import("../viewer/view.js")).view(scene, { ...flags, onWarning: note });
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, viewer.close);
      process.stdout.write(`${viewer.url}\n`);
      note(viewer.closed ? "Play to the spot and press F8. Close the window to stop." : "Ctrl-C stops the viewer");
    });
}
