import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ENGINES } from "../src/engines/list.js";
import { inProject } from "./helpers.js";

/** What each folder of src may import, besides itself and the small modules at the top. */
const MAY_IMPORT = {
  image: [],
  driver: [],
  pool: ["driver"],
  scene: ["image"],
  engines: ["scene"],
  load: ["scene", "engines", "image"],
  render: ["scene", "image"],
  truth: ["scene", "image"],
  page: ["scene", "engines", "load", "truth", "image", "driver", "pool"],
  inside: ["scene", "engines", "page"],
  tune: ["scene", "load", "truth", "image"],
  goldens: ["load", "image", "driver"],
  report: ["scene", "image", "driver", "truth", "goldens"],
  commands: [
    "scene",
    "engines",
    "load",
    "image",
    "driver",
    "pool",
    "render",
    "truth",
    "page",
    "tune",
    "goldens",
    "report",
  ],
  viewer: ["scene", "engines", "page", "load", "image", "pool", "render", "report", "commands", "tune"],
  cli: ["viewer", "commands", "driver", "report"],
};

/** What an engine runs inside a page is a layer of its own, which only the agent's build imports. */
function layerOf(file) {
  if (/^engines\/\w+\/inside\//.test(file)) return "inside";
  return file.includes("/") ? file.split("/")[0] : undefined;
}

/** What each file imports, types included: a path within src, or the name of a package. */
const imports = new Map(
  readdirSync(inProject("src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => {
      const code = readFileSync(inProject(`src/${file}`), "utf8");
      const targets = [...code.matchAll(/(?:from |import\(|^import )"([^"]+)"/gm)].map(([, target]) =>
        target.startsWith(".") ? path.join(path.dirname(file), target).replace(/js$/, "ts") : target,
      );
      return [file, targets];
    }),
);

/** The shortest chain of imports from `start` to something wanted. */
function findChain(graph, start, isWanted) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const target of graph.get(file) ?? []) {
      if (isWanted(target)) return [...chain, target].join(" → ");
      if (!chains.has(target)) chains.set(target, [...chain, target]);
    }
  }
  return [];
}

const circlesIn = (graph) => [...graph.keys()].flatMap((file) => findChain(graph, file, (target) => target === file));

test("imports point one way", () => {
  const strays = [...imports].flatMap(([file, targets]) => {
    const allowed = [undefined, layerOf(file), ...(MAY_IMPORT[layerOf(file)] ?? [])];
    const isStray = (target) => layerOf(file) && imports.has(target) && !allowed.includes(layerOf(target));
    return targets.filter(isStray).map((target) => `${file} imports ${target}`);
  });
  expect(imports.size).toBeGreaterThan(50);
  expect(strays).toEqual([]);
});

test("no files import each other in a circle, not even for types", () => {
  expect(circlesIn(imports)).toEqual([]);
  const planted = new Map(imports).set("math.ts", ["scene/frustum.ts"]);
  expect(circlesIn(planted)).toContain("math.ts → scene/frustum.ts → math.ts");
});

test("a browser can run the scene, the renderer, the truth the engines and a page's agent: they reach nothing of Node", () => {
  const reachesNode = (file) => findChain(imports, file, (target) => target.startsWith("node:"));
  const portable = [...imports.keys()].filter((file) =>
    /^(scene|render|truth|page\/agent|engines|viewer\/(app\/)?client)\//.test(file),
  );
  expect(portable.flatMap(reachesNode)).toEqual([]);
  expect(reachesNode("load/resolve.ts")).toMatch(/node:/);
});

const engineFolders = readdirSync(inProject("src/engines")).filter((name) => !name.includes("."));

/** An engine's title, a word that starts with its name or has it as a part, or its name as a string, a key or a folder. */
function namesOfEngines(code) {
  return ENGINES.flatMap(({ name, title }) => {
    const capitalised = name[0].toUpperCase() + name.slice(1);
    const forms = [
      title.replaceAll(".", "\\."),
      name.toUpperCase(),
      `\\b${name}[A-Z]`,
      `\\w${capitalised}`,
      `${capitalised}[A-Z]`,
      `["'/.@]${name}\\b`,
      `\\b${name}:`,
      `engines/(${engineFolders.join("|")})/`,
    ];
    return code.match(new RegExp(forms.join("|"), "g")) ?? [];
  });
}

test("pages, the search, the truth and scenes know no engine by name", () => {
  const blind = [...imports.keys()].filter((file) => /^(page|tune|truth|scene|load)\//.test(file));
  const namesIn = (file) => namesOfEngines(readFileSync(inProject(`src/${file}`), "utf8"));
  expect(blind.flatMap((file) => namesIn(file).map((name) => `${file}: ${name}`))).toEqual([]);
  for (const planted of [
    'engine === "three"',
    "toThreeSettings",
    "BABYLON_KEYS",
    "// as three.js does",
    "{ babylon: 1 }",
    'from "../engines/own/engine.js"',
  ])
    expect(namesOfEngines(planted), planted).not.toEqual([]);
});

test("each folder of engines is in the list, and imports no other engine", async () => {
  const inFolders = await Promise.all(
    engineFolders.map(async (folder) => (await import(`../src/engines/${folder}/engine.ts`))[folder]),
  );
  expect(new Set(ENGINES)).toEqual(new Set(inFolders));
  const engineOf = (file) => /^engines\/(\w+)\//.exec(file)?.[1];
  const strays = [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => engineOf(file) && engineOf(target) && engineOf(file) !== engineOf(target)),
  );
  expect(strays).toEqual([]);
});
