import { existsSync } from "node:fs";
import path from "node:path";

export function findProgram(name) {
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .map((folder) => path.join(folder, name))
    .find(existsSync);
}

/** The browser for the report's tests and the benchmark: SHADOWGL_CHROMIUM, else one on PATH. */
export function findChromium() {
  return (
    process.env.SHADOWGL_CHROMIUM || ["chromium", "chromium-browser", "google-chrome"].map(findProgram).find(Boolean)
  );
}
