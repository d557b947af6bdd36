import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** The compiled part of headless-gl. */
export function bindingFile(): string {
  return path.join(
    path.dirname(createRequire(import.meta.url).resolve("gl/package.json")),
    "build",
    "Release",
    "webgl.node",
  );
}

/** It is not, when npm did not run the package's install script. */
export function isBindingBuilt(): boolean {
  return existsSync(bindingFile());
}
