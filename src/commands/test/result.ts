import type { RunResult } from "../../report/result.js";

export interface Shard {
  /** From 1 to `count`. */
  index: number;
  count: number;
}

export interface TestRun extends RunResult {
  /** The goldens folder, as it was given. */
  goldens: string;
  /** The arguments of `shadowgl` that run these scenes again. */
  command: string[];
  shard?: Shard;
  /** Goldens that no case owns, relative to the goldens folder, and whether they were deleted. */
  orphans: string[];
  pruned: boolean;
  /** Things to know about the run as a whole. */
  notes: string[];
  /** The HTML report. */
  report: string;
}
