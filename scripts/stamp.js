import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";

/** The build writes `sourceStamp()` here, so that set-up can tell when dist is out of date. */
export const STAMP_FILE = "dist/.stamp";

export function sourceStamp() {
  const sources = ["src", "scripts"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`),
  );
  const files = [...sources, "package.json", "package-lock.json", "tsconfig.json"].filter((file) =>
    statSync(file, { throwIfNoEntry: false })?.isFile(),
  );
  return files
    .sort()
    .reduce((hash, file) => hash.update(file).update(readFileSync(file)), createHash("sha256"))
    .digest("hex");
}
