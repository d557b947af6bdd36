import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** This module runs from src/ under test and from dist/ when built; both sit directly in the package. */
export function packageFile(relative: string): string {
  return fileURLToPath(new URL(`../${relative}`, import.meta.url));
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;
}
