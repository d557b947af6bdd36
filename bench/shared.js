import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const inProject = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
/** Public files that are no part of the project, in the folder that SHADOWGL_CORPUS names. They may be absent. */
export const inCorpus = (relative) => path.resolve(process.env.SHADOWGL_CORPUS ?? ".", relative);
export const percent = (share) => `${(share * 100).toFixed(share < 0.1 ? 3 : 1)}%`;
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function scratchFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), "shadowgl-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each case of scenes/hard, as a file and a variant. */
export function hardCases() {
  return readdirSync(inProject("scenes/hard"))
    .filter((name) => name.endsWith(".json"))
    .flatMap((name) => {
      const file = inProject(`scenes/hard/${name}`);
      const { variants } = JSON.parse(readFileSync(file, "utf8"));
      const stem = path.basename(name, ".json");
      return variants
        ? Object.keys(variants).map((variant) => ({ name: `${stem}.${variant}`, file, variant }))
        : [{ name: stem, file }];
    });
}

/** Prints a row of a Markdown table. */
export function row(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function header(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}
