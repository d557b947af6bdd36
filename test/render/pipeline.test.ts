import { describe, expect, test } from "vitest";
import { openContext } from "../../src/driver/context.js";
import { loadScene, render, toLevels } from "../../src/index.js";
import { Renderer } from "../../src/render/renderer.js";
import {
  BALL,
  CRATE,
  count,
  differing,
  FLOOR,
  fromAbove,
  groundAt,
  inProject,
  output,
  rescaled,
  STILL_LIFE,
  scoreOf,
} from "../helpers.js";
import { CASTERS, depthInShadow, LIGHTS, PAIRS, sceneOf } from "../shadows.js";

const colorAt = ({ data, width }, x, y) => [...data.subarray((y * width + x) * 3, (y * width + x) * 3 + 3)];

test.each(PAIRS)("the shadow of a %s under a %s light is where geometry puts it", async (caster, light) => {
  const { data } = await output("mask", sceneOf(CASTERS[caster], LIGHTS[light]));
  const inside = depthInShadow(CASTERS[caster], LIGHTS[light]);
  expect(count(inside, (depth) => depth > 0.02)).toBeGreaterThan(1000);
  expect(count(inside, (depth, pixel) => Math.abs(depth) > 0.02 && data[pixel] !== (depth > 0 ? 0 : 255))).toBe(0);
});

describe("the light's frustum", () => {
  test("nothing is projected behind a spot", async () => {
    // The spot looks up at a box. The floor lies behind it, where a careless projection mirrors the map.
    const light = { type: "spot", position: [0, 2, 0], target: [0, 9, 0], fov: 90, near: 0.1, far: 10 };
    const scene = { ...fromAbove(), light, objects: [FLOOR, { shape: "box", position: [0, 3.5, 0] }] };
    expect(new Set((await output("mask", scene)).data)).toEqual(new Set([255]));
    expect(colorAt(await output("projected", scene), 100, 100)).toEqual([255, 0, 0]);
    expect(colorAt(await output("frame", scene), 100, 100)).toEqual([51, 51, 51]);
  });

  test("outside the map, and past far, is lit", async () => {
    const light = { position: [0, 5, 0], target: [0, 0, 0], width: 2, height: 4, near: 1, far: 6 };
    const roofed = { ...fromAbove(), light, objects: [FLOOR, { ...FLOOR, name: "roof", position: [0, 2, 0] }] };
    const inMap = (pixel) => Math.abs(groundAt(pixel)[0]) < 1 && Math.abs(groundAt(pixel)[1]) < 2;
    expect(count((await output("mask", roofed)).data, (value, pixel) => value !== (inMap(pixel) ? 0 : 255))).toBe(0);
    expect(new Set((await output("mask", roofed, { "light.far": 4 })).data)).toEqual(new Set([255]));

    const projected = await output("projected", roofed);
    expect([colorAt(projected, 5, 5), colorAt(projected, 100, 100)]).toEqual([
      [255, 0, 0],
      [102, 102, 102],
    ]);
  });

  test("fitting loses no shadow in view, from a caster out of view or behind the sun's position", async () => {
    const light = { position: [1, 1, 0], target: [0, 0, 0] };
    const objects = [
      { ...FLOOR, size: [500, 500] },
      { shape: "box", position: [40, 40, 0] },
    ];
    expect(
      count((await output("mask", { ...fromAbove(), light, objects })).data, (value) => value === 0),
    ).toBeGreaterThan(1000);
    expect((await scoreOf({ ...fromAbove(), light, objects })).error).toBeLessThan(0.001);
  });

  test.each([
    ["a plane", { ...FLOOR, size: [900, 900] }],
    ["a slab", { shape: "box", size: [900, 1, 900], position: [0, -0.5, 0] }],
    ["a tilted plane", { ...FLOOR, size: [900, 900], position: [0, -1, 0], rotation: [3, 20, 2] }],
  ])("%s under the casters does not widen the fit", async (_name, floor) => {
    const { light } = await loadScene({
      ...STILL_LIFE,
      light: { position: [5, 10, 3] },
      objects: [floor, CRATE, BALL],
    });
    const [{ minX, maxX, minY, maxY }] = light.faces;
    expect(Math.max(maxX - minX, maxY - minY)).toBeLessThan(6);
  });

  test("extents that are given are used as given", async () => {
    const { light } = await loadScene({ ...STILL_LIFE, light: { position: [5, 10, 3], width: 3, near: 2 } });
    expect(light.faces[0]).toMatchObject({ minX: -1.5, maxX: 1.5, near: 2 });
  });
});

describe("transforms", () => {
  test.each(["none", "back", "front"])("a mirrored object keeps its front faces, with cull: %s", async (cull) => {
    const scene = (scale) => ({
      ...STILL_LIFE,
      shadow: { cull, bias: 0.004, mapSize: 256 },
      objects: [FLOOR, { ...CRATE, scale, material: { side: "front" } }],
    });
    const [plain, mirrored] = [
      await render(await loadScene(scene(1))),
      await render(await loadScene(scene([-1, 1, 1]))),
    ];
    expect(differing(plain.frame, mirrored.frame)).toBeLessThan(10);
    const levels = toLevels(mirrored.depth);
    expect(count(toLevels(plain.depth), (level, texel) => Math.abs(level - levels[texel]) > 20)).toBeLessThan(10);
  });

  test("a non-uniformly scaled object is shaded by its true normals", async () => {
    // A 45° ramp, stretched to a slope of 1 in 3.
    const mesh = { positions: [-1, -1, 4, 1, 1, 0, -1, -1, -4], normals: [-1, 1, 0, -1, 1, 0, -1, 1, 0] };
    const objects = [{ mesh, scale: [3, 1, 1], material: { color: "#fff" } }];
    const frame = await output("frame", { ...fromAbove(2), ambient: 0, light: LIGHTS["straight down"], objects });
    expect(colorAt(frame, 100, 100)[0]).toBe(Math.round((255 * 3) / Math.sqrt(10)));
  });

  test("rotation is Euler XYZ, as in three.js", async () => {
    const { Euler, Vector3 } = await import("three");
    const { meshes } = await loadScene({
      objects: [FLOOR, { mesh: { positions: [1, 2, 3, 0, 0, 0, 1, 0, 0] }, rotation: [20, 30, 40] }],
    });
    const expected = new Vector3(1, 2, 3).applyEuler(
      new Euler(...[20, 30, 40].map((angle) => (angle * Math.PI) / 180)),
    );
    for (const [axis, value] of expected.toArray().entries())
      expect(meshes[1].triangles.positions[axis]).toBeCloseTo(value, 5);
  });

  test.each([
    ["a millimetre wide", 1e-4, 0],
    ["ten kilometres wide", 1000, 0],
    ["1,000,000 units from the origin", 1, 1e6],
  ])("a scene %s gives the same picture", async (_name, factor, offset) => {
    for (const light of [{ position: [5, 10, 3], target: [0, 0, 0] }, LIGHTS.spot, LIGHTS.point]) {
      const scene = { ...STILL_LIFE, light };
      expect(
        differing(await output("mask", scene), await output("mask", rescaled(scene, factor, offset))),
      ).toBeLessThan(10);
      const { acne, leak } = await scoreOf(rescaled(scene, factor, offset));
      expect(acne + leak).toBeLessThan(0.0005);
    }
  });
});

describe("shading", () => {
  const flat = (material, more = {}) => ({
    ...fromAbove(),
    light: { position: [3, 4, 0] },
    ambient: 0.1,
    objects: [{ ...FLOOR, material }],
    ...more,
  });

  test("unlit, Lambert and Blinn-Phong follow their formulas", async () => {
    const color = [0.5, 0.5, 0.5];
    const grey = async (material) => colorAt(await output("frame", flat({ color, ...material })), 100, 100)[0];
    expect(Math.abs((await grey({ shading: "unlit" })) - 127.5)).toBeLessThan(1);
    expect(await grey({})).toBe(Math.round(255 * 0.5 * (0.1 + 0.8)));
    const highlight = 0.4 * Math.cos(Math.acos(0.8) / 2) ** 8;
    expect(await grey({ shading: "blinn-phong", specular: 0.4, shininess: 8 })).toBe(
      Math.round(255 * (0.45 + highlight)),
    );
  });

  test("strength takes that share of the direct light, and leaves the mask alone", async () => {
    const scene = flat({ color: "#fff" }, { shadow: { strength: 0.25 } });
    scene.objects.push({ ...FLOOR, name: "roof", size: [40, 40], position: [0, 2, 0] });
    expect(colorAt(await output("frame", scene), 100, 100)[0]).toBeCloseTo(255 * (0.1 + 0.8 * 0.75), -0.1);
    expect(new Set((await output("mask", scene)).data)).toEqual(new Set([0]));
  });

  test("castShadow and receiveShadow each turn the shadow off", async () => {
    for (const key of ["objects.1.castShadow", "objects.floor.receiveShadow"]) {
      expect(new Set((await output("mask", sceneOf(CASTERS.box, LIGHTS.spot), { [key]: false })).data)).toEqual(
        new Set([255]),
      );
    }
  });

  test("each helper draws on the frame and none on the mask", async () => {
    const scene = { ...STILL_LIFE, light: { ...STILL_LIFE.light, position: [2, 4, 1] } };
    const draw = async (helpers) => render(await loadScene({ ...scene, helpers }), { outputs: ["frame", "mask"] });
    const plain = await draw([]);
    for (const helper of ["frustum", "light", "axes", "depth"]) {
      const { frame, mask } = await draw([helper]);
      expect(differing(frame, plain.frame), helper).toBeGreaterThan(50);
      expect(differing(mask, plain.mask), helper).toBe(0);
    }
  });
});

describe("point lights", () => {
  // A lamp in a closed room: a seam would show on the walls, and in the cage's shadow across them.
  const room = { shape: "box", size: [8, 8, 8], rotation: [10, 25, 5] };
  const scene = {
    size: [200, 150],
    camera: { position: [1, 1, 2.5], target: [-2, -2, -2], fov: 110 },
    light: { type: "point", position: [0, 0, 0] },
    shadow: { mapSize: 128 },
  };

  test.each(["hard", { size: 5 }])("have no seams with the filter %j", async (filter) => {
    expect(new Set((await output("mask", { ...scene, objects: [room] }, { "shadow.filter": filter })).data)).toEqual(
      new Set([255]),
    );
    const caged = { ...scene, objects: [room, { shape: "sphere", radius: 0.5 }] };
    expect(new Set((await output("mask", caged, { "shadow.filter": filter })).data)).toEqual(new Set([0]));
  });

  test("show their six faces in order: +X −X +Y, then −Y +Z −Z", async () => {
    const walls = { shape: "box", size: [3, 7, 11], position: [-0.5, -0.5, -0.5] };
    const depth = await output("depth", {
      ...scene,
      light: { ...scene.light, near: 0.5, far: 10.5 },
      objects: [walls],
    });
    const distances = [0, 1, 2, 3, 4, 5].map(
      (face) => toLevels(depth)[(64 + 128 * Math.floor(face / 3)) * 384 + 64 + 128 * (face % 3)],
    );
    expect([depth.width, depth.height]).toEqual([384, 256]);
    expect(distances.map((level) => Number((0.5 + level / 6553.5).toFixed(2)))).toEqual([1, 2, 3, 4, 5, 6]);
  });
});

test("a GL error fails its case, and not the next", async () => {
  const { gl } = await openContext();
  const [renderer, scene] = [new Renderer(gl), await loadScene(inProject("scenes/hello.json"))];
  gl.enable(0x1234);
  expect(() => renderer.render(scene, ["frame"])).toThrow(/GL error .* INVALID_ENUM/);
  expect(renderer.render(scene, ["frame"]).frame.width).toBe(800);
});

test("render says so when it is given a path, or an output that does not exist", async () => {
  await expect(render("scene.json")).rejects.toThrow(/await loadScene/);
  await expect(output("maks", STILL_LIFE)).rejects.toThrow(/Did you mean "mask"/);
});

test.each(["perspective", "orthographic"])(
  "a %s camera that is left out centres the objects, and nearly fills the frame",
  async (type) => {
    const objects = [
      { ...BALL, position: [40, 3, -7], scale: [3, 1, 1] },
      { ...CRATE, position: [44, 1, -7] },
    ];
    const { data } = await output("frame", { size: [200, 150], background: "#000", camera: { type }, objects });
    const drawn = Array.from({ length: 200 * 150 }, (_, pixel) => pixel).filter((pixel) => data[pixel * 3] > 0);
    const [left, right] = [Math.min, Math.max].map((extreme) => extreme(...drawn.map((pixel) => pixel % 200)));
    expect(Math.abs(left - (199 - right))).toBeLessThanOrEqual(2);
    // The objects take 1/1.3 of the view in whichever direction is the tighter.
    const rows = drawn.map((pixel) => Math.floor(pixel / 200));
    const filled = Math.max((right - left + 1) / 200, (Math.max(...rows) - Math.min(...rows) + 1) / 150);
    expect(Math.abs(filled - 1 / 1.3)).toBeLessThan(0.02);
  },
);
