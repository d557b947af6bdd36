import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { MALLOC_TUNING } from "../src/pool/worker.js";

/** Makes the folder that a run's tests write in, and removes it afterwards. */
export default function setup({ provide }) {
  // No test opens a secure connection, and loading certificates is half of the start-up of each Node that they run.
  delete process.env.NODE_EXTRA_CA_CERTS;
  // Many tests draw in their own process, which gains from it as a worker does.
  process.env.GLIBC_TUNABLES ??= MALLOC_TUNING;
  // On a slow machine any run may last long enough to tell of its progress, among the words that a test checks.
  process.env.SHADOWGL_PROGRESS = "0";
  const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), "shadowgl-test-")));
  provide("scratch", scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
