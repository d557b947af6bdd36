import { describe, expect, test } from "vitest";
import { loadScene, render } from "../../src/index.js";
import { count, folderWith, refusal } from "../helpers.js";
import { floats, gltf, modelFile, TRIANGLE } from "./models.js";

/** OBJ text for boxes, each `[name, centre, size]`. */
const boxes = (...list) =>
  list
    .map(([name, centre, size]) => {
      const corners = Array.from(
        { length: 8 },
        (_, i) => `v ${centre.map((at, axis) => at + (((i >> axis) & 1) - 0.5) * size[axis]).join(" ")}`,
      );
      const faces = ["0462", "1375", "0154", "2673", "0231", "4576"].map(
        (face) => `f ${[...face].map((i) => i - 8).join(" ")}`,
      );
      return [`o ${name}`, ...corners, ...faces, ""].join("\n");
    })
    .join("");

describe("a model in place of a scene", () => {
  const hasFloor = async (text) =>
    (await loadScene(modelFile(text, "m.obj"))).meshes.some(({ name }) => name === "floor");
  const ground = "v -500 0 -500\nv -500 0 500\nv 500 0 500\nv 500 0 -500\nf 1 2 3 4\n";
  const hut = ["hut", [120, 1, -60], [2, 2, 2]];

  test.each([
    ["a hut on a wide plane", ground + boxes(hut), false],
    ["the same, wound the other way", ground.replace("1 2 3 4", "4 3 2 1") + boxes(hut), false],
    ["a tower on a slab", boxes(["slab", [0, -0.5, 0], [20, 1, 20]], ["tower", [3, 4, 0], [2, 8, 2]]), false],
    ["a crate", boxes(hut), true],
    ["a lone sheet", ground, true],
    ["a bed", boxes(["bed", [0, 0.25, 0], [2, 0.5, 1.6]], ["head", [-1, 0.6, 0], [0.1, 1.2, 1.6]]), true],
    [
      "a table",
      boxes(
        ["top", [0, 0.75, 0], [3, 0.05, 2]],
        ["leg", [0, 0.37, 0], [0.2, 0.74, 0.2]],
        ["vase", [0, 0.9, 0], [0.1, 0.3, 0.1]],
      ),
      true,
    ],
  ])("gets a floor only if it has no ground: %s", async (_name, text, expected) => {
    expect(await hasFloor(text)).toBe(expected);
  });

  test("is framed by what stands on its ground, and floor: true still adds one", async () => {
    const file = modelFile(ground + boxes(hut), "m.obj");
    const { truth } = await render(await loadScene(file, { set: { size: [80, 60] } }), { outputs: ["truth"] });
    expect(count(truth.data, (level) => level === 0) / truth.data.length).toBeGreaterThan(0.05);
    expect((await loadScene(file, { set: { floor: true } })).meshes.at(-1).name).toBe("floor");
  });
});

const house = gltf(
  [floats(3, TRIANGLE)],
  { material: 0 },
  {
    scenes: [{ nodes: [0, 3, 4] }],
    nodes: [
      { name: "House", children: [1, 2] },
      { name: "Wall.001", mesh: 0 },
      { name: "Roof", mesh: 0, translation: [2, 0, 0] },
      { name: "Window", mesh: 1, translation: [4, 0, 0] },
      { name: "Eye", camera: 0, translation: [0, 0, 9] },
    ],
    meshes: [0, 1].map((material) => ({
      name: `Mesh${material}`,
      primitives: [{ attributes: { POSITION: 0 }, material }],
    })),
    materials: [
      { name: "brick" },
      { name: "glass", extensions: { KHR_materials_transmission: { transmissionFactor: 1 } } },
    ],
    cameras: [{ type: "perspective", perspective: { yfov: 1, znear: 2, zfar: 20 } }],
  },
);

describe("parts", () => {
  const file = modelFile(house);
  const withParts = (parts) =>
    loadScene(file, {
      set: Object.fromEntries(Object.entries(parts).map(([key, value]) => [`objects.model.parts.${key}`, value])),
    });
  const namesWhere = ({ meshes }, test) =>
    meshes
      .filter(test)
      .flatMap(({ labels = [] }) => labels.map(({ name }) => name))
      .sort();

  test.each([
    [{ "House.castShadow": false }, ["Window"]],
    [{ "Wall.001.castShadow": false }, ["Roof", "Window"]],
    [{ "Roof.castShadow": true, "House.castShadow": false }, ["Roof", "Window"]],
    [{ "Mesh1.visible": false }, ["Roof", "Wall.001"]],
    [{ "brick.castShadow": false }, ["Window"]],
  ])("%j leaves %j casting", async (parts, casting) => {
    expect(namesWhere(await withParts(parts), ({ castShadow }) => castShadow)).toEqual(casting);
  });

  test("keep their own triangles, take a material, and are found in an OBJ", async () => {
    const scene = await withParts({ "Roof.material.color": "red", "Roof.receiveShadow": false });
    const roof = scene.meshes.find(({ receiveShadow }) => !receiveShadow);
    expect([roof.material.color, roof.triangles.count, roof.triangles.bounds.min[0] + scene.origin[0]]).toEqual([
      [1, 0, 0],
      1,
      2,
    ]);
    const model = modelFile(boxes(["a", [0, 0, 0], [1, 1, 1]], ["b", [3, 0, 0], [1, 1, 1]]), "m.obj");
    expect(namesWhere(await loadScene({ objects: [{ model, parts: { a: { visible: false } } }] }), () => true)).toEqual(
      ["b"],
    );
    expect(await refusal(withParts({ "Rof.visible": false }))).toMatch(
      /no node, mesh or material "Rof". Did you mean "Roof"/,
    );
  });

  test("are pointed to for glass, as from is for a camera", async () => {
    expect((await withParts({})).warnings).toEqual([
      expect.stringMatching(/objects\.model\.parts\.glass\.castShadow=false/),
      expect.stringMatching(/--set camera\.from=Eye/),
    ]);
    expect(
      (await loadScene(file, { set: { "objects.model.parts.Window.castShadow": false, "camera.from": "Eye" } }))
        .warnings,
    ).toEqual([]);
  });
});

test("a model's camera shrinks with its object", async () => {
  const { camera } = await loadScene({ objects: [{ model: modelFile(house), scale: 0.01 }], camera: { from: "Eye" } });
  expect([camera.near, camera.far]).toEqual([expect.closeTo(0.02), expect.closeTo(0.2)]);
});

test("colours may be CSS names or 0xrrggbb, quoted or not", async () => {
  const text =
    '{ "description": "0xabcdef", "background": 0xFF0000, "light": { "color": "0x00ff00" }, "objects": [{ "shape": "box", "material": { "color": "Blue" } }] }';
  const scene = await loadScene(folderWith({ "a.json": text }).at("a.json"));
  expect([scene.description, scene.background, scene.light.color, scene.meshes[0].material.color]).toEqual([
    "0xabcdef",
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]);
  expect(await refusal(loadScene({ background: "blurple", objects: [{ shape: "box" }] }))).toMatch(/a CSS name/);
});
