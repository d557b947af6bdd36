// Builds dist/ and the JSON Schema. Start-up code is bundled, since loading many small files is most of a cold start.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { esbuildPlugin } from "./embedded.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const BUNDLED = ["commander", "fastest-levenshtein", "gl-matrix", "jsonc-parser", "oled-font-5x7", "pixelmatch", "zod"];
const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const common = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  outdir: "dist",
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !BUNDLED.includes(name)),
  plugins: [esbuildPlugin],
  // commander is CommonJS, and requires Node's own modules.
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
};

rmSync("dist", { recursive: true, force: true });
// Built apart, so that each program's start-up code is not cut into pieces to share with the others.
await Promise.all([
  build({ ...common, entryPoints: { cli: "src/cli/main.ts" }, chunkNames: "cli-[name]-[hash]" }),
  build({ ...common, entryPoints: { worker: "src/harness/pool/worker-main.ts" }, chunkNames: "worker-[name]-[hash]" }),
  build({ ...common, entryPoints: ["src/index.ts", "src/vitest.ts"], chunkNames: "library-[name]-[hash]" }),
]);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: ["ignore", 2, 2] });

const licenses = BUNDLED.map((name) => {
  const file = readdirSync(`node_modules/${name}`).find((entry) => /^licen[cs]e/i.test(entry));
  const { license, author } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8"));
  return `== ${name} ==\n\n${file ? readFileSync(`node_modules/${name}/${file}`, "utf8") : `${license}, by ${author?.name ?? author}\n`}`;
});
writeFileSync("dist/BUNDLED-LICENSES.txt", licenses.join("\n"));

const { sceneJsonSchema } = await import("../dist/index.js");
writeFileSync("scene.schema.json", `${JSON.stringify(sceneJsonSchema(), null, 2)}\n`);
