import { defineConfig } from "vitest/config";
import { vitePlugin } from "./scripts/embedded.js";

export default defineConfig({
  plugins: [vitePlugin],
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/scratch.ts",
    // headless-gl loads in only one thread of a process.
    pool: "forks",
    // Files share a process, and with it the source, a context and its compiled shaders.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
