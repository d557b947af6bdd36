// Builds dist/ and the JSON Schema. Start-up code is bundled, since loading many small files is most of a cold start.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";
import { esbuildPlugin } from "./embedded.js";
import { STAMP_FILE, sourceStamp } from "./stamp.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const BUNDLED = [
  "color-name",
  "commander",
  "earcut",
  "es-module-lexer",
  "fastest-levenshtein",
  "gl-matrix",
  "happy-dom",
  "jsonc-parser",
  "oled-font-5x7",
  "pixelmatch",
  "resolve.exports",
  "zod",
];
const BUNDLED_WITH_THEM = ["buffer-image-size", "entities", "lil-gui", "whatwg-mimetype", "ws"];
const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const common = {
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  outdir: "dist",
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !BUNDLED.includes(name)),
  plugins: [esbuildPlugin],
};

// zod is half of each program's text, and neither needs it before its worker has started.
const separateZod = {
  name: "separate-zod",
  setup: (builder) => builder.onResolve({ filter: /^zod$/ }, () => ({ path: "./zod.cjs", external: true })),
};
const zodUsers = ["src/scene/schema.ts", "src/scene/input/validate.ts"].map((file) => readFileSync(file, "utf8"));
const zodNames = new Set(zodUsers.join().match(/(?<=\bz\s*\.)\w+(?=\()/g));

// The programs are CommonJS, which Node starts sooner. What they import lazily still runs only when asked for.
const program = {
  format: "cjs",
  minifyWhitespace: true,
  lineLimit: 200,
  define: { "import.meta.url": "moduleUrl" },
};
const PREAMBLE = '"use strict"; const moduleUrl = require("node:url").pathToFileURL(__filename).href;';
const programs = { ...common, plugins: [esbuildPlugin, separateZod], outExtension: { ".js": ".cjs" } };

/** A program reads only the parts that its command needs. esbuild splits only ES modules, so each part is converted. */
async function buildInParts(entryPoints) {
  const options = { entryPoints, format: "esm", splitting: true, chunkNames: "part-[name]-[hash]", write: false };
  for (const { path, text } of (await build({ ...programs, ...options })).outputFiles) {
    const required = text.replace(/\bimport\(("\.\/part-[^"]+")\)/g, "Promise.resolve().then(() => require($1))");
    const { code } = await transform(required, { ...program, target: "node20", banner: PREAMBLE });
    // The exports come as getters, which are slow in the tracer's loops.
    writeFileSync(path, `${code}module.exports = { ...module.exports };\n`);
  }
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
await Promise.all([
  build({
    ...programs,
    ...program,
    entryPoints: { page: "src/page/main.ts" },
    banner: { js: PREAMBLE },
  }),
  buildInParts({ worker: "src/commands/worker.ts" }),
  buildInParts({ cli: "src/cli/main.ts" }),
  build({
    ...common,
    stdin: { contents: `export { ${[...zodNames]} } from "zod";`, resolveDir: "." },
    format: "cjs",
    outdir: undefined,
    outfile: "dist/zod.cjs",
  }),
  build({ ...common, entryPoints: ["src/index.ts", "src/vitest.ts"], format: "esm", splitting: true }),
]);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: ["ignore", 2, 2] });

const licenses = [...BUNDLED, ...BUNDLED_WITH_THEM].map((name) => {
  const file = readdirSync(`node_modules/${name}`).find((entry) => /^licen[cs]e/i.test(entry));
  const { license, author } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8"));
  return `== ${name} ==\n\n${file ? readFileSync(`node_modules/${name}/${file}`, "utf8") : `${license}, by ${author?.name ?? author}\n`}`;
});
writeFileSync("dist/BUNDLED-LICENSES.txt", licenses.join("\n"));

const { sceneJsonSchema } = await import("../dist/index.js");
writeFileSync("scene.schema.json", `${JSON.stringify(sceneJsonSchema(), null, 2)}\n`);
writeFileSync(STAMP_FILE, sourceStamp());
