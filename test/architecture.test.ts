import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { inProject } from "./helpers.js";

/** What each folder of src may import, besides itself and the small modules at the top. */
const MAY_IMPORT = {
  image: [],
  driver: [],
  scene: ["image"],
  render: ["scene", "image"],
  truth: ["scene", "image"],
  results: ["scene", "image", "driver", "truth"],
  tune: ["scene", "render", "truth", "results"],
  report: ["image", "truth", "results"],
  harness: ["scene", "image", "driver", "render", "truth", "results", "tune", "report"],
  cli: ["harness", "driver", "results", "report"],
};

test("imports point one way, and the renderer uses nothing of Node", () => {
  const files = readdirSync(inProject("src"), { recursive: true }).filter(
    (file) => file.endsWith(".ts") && file.includes(path.sep),
  );
  const strays = files.flatMap((file) => {
    const [layer] = file.split(path.sep);
    const code = readFileSync(inProject(`src/${file}`), "utf8");
    return [...code.matchAll(/(?:from |import\()"([^"]+)"/g)].flatMap(([, target]) => {
      const steps = path.join(path.dirname(file), target).split(path.sep);
      const isAllowed = target.startsWith(".")
        ? steps.length === 1 || [layer, ...MAY_IMPORT[layer]].includes(steps[0])
        : layer !== "render" || !target.startsWith("node:");
      return isAllowed ? [] : `${file} imports ${target}`;
    });
  });
  expect(files.length).toBeGreaterThan(50);
  expect(strays).toEqual([]);
});
