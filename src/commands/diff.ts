import path from "node:path";
import { diffImages, type Tolerance } from "../image/diff.js";
import { readPng } from "../image/png-read.js";
import { writePng } from "../image/png-write.js";
import { type CaseResult, type RunResult, toRunResult } from "../report/result.js";

/** Compares two PNGs as `test` would: 16-bit grey ones as depth maps, others as frames. `out` names a picture of the difference. */
export async function diffFiles(
  expected: string,
  actual: string,
  options: Tolerance & { out?: string } = {},
): Promise<RunResult> {
  const { image, ...difference } = diffImages(
    await readPng(path.resolve(expected)),
    await readPng(path.resolve(actual)),
    options,
  );
  const result: CaseResult = {
    name: path.basename(actual),
    status: difference.passed ? "passed" : "failed",
    files: {},
    messages: [difference.message],
    warnings: [],
    diffs: { frame: difference },
  };
  if (options.out && image) {
    result.files.diff = path.resolve(options.out);
    await writePng(result.files.diff, image);
  }
  return toRunResult([result], null);
}
