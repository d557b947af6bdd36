import { defineConfig } from "vitest/config";
import { vitePlugin } from "./scripts/embedded.js";

/** Files of slow tests alone, which are not worth starting unless those run. */
const ALL_SLOW = ["test/load/corpus.test.ts", "test/tune/loaders.test.ts"];

export default defineConfig(({ mode }) => ({
  plugins: [vitePlugin],
  test: {
    include: ["test/**/*.test.ts"],
    exclude: mode === "all" ? [] : ALL_SLOW,
    // headless-gl loads in only one thread of a process.
    pool: "forks",
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
