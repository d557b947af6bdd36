import type { WorkerProgram } from "../pool/worker.js";

/** A page's process runs ES modules in a scope of their own, which Node allows only by this flag. */
export const PAGE_PROGRAM: WorkerProgram = {
  file: "dist/page.cjs",
  flags: ["--experimental-vm-modules", "--no-warnings"],
};
