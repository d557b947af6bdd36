import { defineConfig } from "vitest/config";
import { vitePlugin } from "./scripts/embedded.js";

export default defineConfig({
  plugins: [vitePlugin],
  // headless-gl loads in only one thread of a process.
  test: { include: ["test/**/*.test.ts"], pool: "forks", maxWorkers: 2, testTimeout: 180_000, hookTimeout: 180_000 },
});
