import { spawnSync } from "node:child_process";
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

const OTHER_NODE =
  /NODE_MODULE_VERSION|did not self-register|undefined symbol: _ZN(2v8|4node)|procedure could not be found/;

export const NEEDS_REBUILDING = `the gl package was built for another version of Node, and needs rebuilding for ${process.version}`;

export const isOtherNodeError = (message: string): boolean => OTHER_NODE.test(message);

/** Whether it must be compiled. It is tried in another process, as a module for another Node may crash this one. */
export function needsBuilding(): boolean {
  if (!isBindingBuilt()) return true;
  const tried = spawnSync(process.execPath, ["-e", "process.dlopen({ exports: {} }, process.argv[1])", bindingFile()], {
    encoding: "utf8",
  });
  return isOtherNodeError(tried.stderr);
}
