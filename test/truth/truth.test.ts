import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withBoundingSphere } from "../../bench/three/peer.js";
import { loadScene, loadScenes, score, toRgba } from "../../src/index.js";
import { LIT, SCORED, traceTruth } from "../../src/truth/truth.js";
import { count, differing, inProject, output, refusal, rescaled, STILL_LIFE, scoreOf } from "../helpers.js";
import { CASTERS, depthInShadow, LIGHTS, PAIRS, sceneOf } from "../shadows.js";

test.each(PAIRS)("the truth of a %s under a %s light is the closed-form shadow", async (caster, light) => {
  const { data } = await output("truth", sceneOf(CASTERS[caster], LIGHTS[light]));
  const inside = depthInShadow(CASTERS[caster], LIGHTS[light]);
  expect(count(inside, (depth) => depth > 0)).toBeGreaterThan(1000);
  expect(count(inside, (depth, pixel) => Math.abs(depth) > 1e-5 && data[pixel] !== (depth > 0 ? 0 : 255))).toBe(0);
});

test("a lone convex object never shadows its own lit side, at any scale", async () => {
  const between = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((value) => value / 1000);
  const triple = (min, max) => fc.tuple(between(min, max), between(min, max), between(min, max));
  const shape = fc.constantFrom(
    { shape: "box", size: [1, 1, 1] },
    { shape: "sphere", radius: 0.7, segments: 24 },
    { shape: "cylinder", radius: 0.5, height: 1 },
  );
  const setUp = fc.record({
    shape,
    rotation: triple(-180, 180),
    scale: triple(0.4, 2),
    from: triple(-3, 3),
    type: fc.constantFrom("directional", "spot", "point"),
    exponent: between(-3, 4),
    far: fc.boolean(),
  });
  let scored = 0;
  const property = fc.asyncProperty(setUp, async ({ shape, rotation, scale, from, type, exponent, far }) => {
    const light = { type, position: [from[0], from[1], from[2] + 6], target: [0, 0, 0], fov: 90 };
    const scene = {
      size: [64, 64],
      camera: { position: [2, 1, 3], target: [0, 0, 0] },
      light,
      objects: [{ ...shape, rotation, scale }],
    };
    const truth = traceTruth(await loadScene(rescaled(scene, 10 ** exponent, far ? 1e5 * 10 ** exponent : 0)));
    scored += truth.scored;
    expect(count(truth.states, (state) => (state & (SCORED | LIT)) === SCORED)).toBe(0);
  });
  await fc.assert(property, { seed: 2, numRuns: 300 });
  expect(scored).toBeGreaterThan(100_000);
});

test("the truth honours castShadow and receiveShadow, and ignores cull and the frustum", async () => {
  const scene = sceneOf(CASTERS.triangle, LIGHTS.directional);
  const plain = await output("truth", scene);
  expect(
    differing(
      plain,
      await output("truth", scene, { "shadow.cull": "back", "light.width": 0.1, "light.near": 0, "light.far": 1 }),
    ),
  ).toBe(0);
  for (const key of ["objects.1.castShadow", "objects.floor.receiveShadow"]) {
    expect(new Set((await output("truth", scene, { [key]: false })).data)).toEqual(new Set([255]));
  }
  expect((await scoreOf(scene, { "objects.floor.receiveShadow": false })).scored).toBe(0);
});

test("only pixels inside a spot's cone are scored", async () => {
  const { scored } = await scoreOf(sceneOf(CASTERS.box, LIGHTS["spot straight down"]), { "light.fov": 40 });
  expect(scored / (Math.PI * (7 * Math.tan(Math.PI / 9) * 25) ** 2)).toBeCloseTo(1, 2);
});

test("cases that differ only in shadow settings share one trace", async () => {
  const first = traceTruth(await loadScene(STILL_LIFE));
  expect(
    traceTruth(
      await loadScene(STILL_LIFE, { set: { "shadow.bias": 0, "light.width": 3, "objects.0.material.color": "#f00" } }),
    ),
  ).toBe(first);
  expect(traceTruth(await loadScene(STILL_LIFE, { set: { "light.position.x": 4 } }))).not.toBe(first);
});

describe("scores", () => {
  const scene = { ...STILL_LIFE, size: [400, 300] };

  test("tell the faults apart, and add up", async () => {
    const [none, huge] = [await scoreOf(scene, { "shadow.bias": 0 }), await scoreOf(scene, { "shadow.bias": 0.2 })];
    expect(none.acne / none.error).toBeGreaterThan(0.9);
    expect(huge.leak / huge.error).toBeGreaterThan(0.8);
    expect([none.leak, huge.acne]).toEqual([0, 0]);
    for (const { acne, leak, aliasing, error, falseLight, falseShadow } of [none, huge]) {
      expect(acne + leak + aliasing).toBeCloseTo(error, 12);
      expect(falseLight + falseShadow).toBeCloseTo(error, 12);
    }
  });

  test("doubling the map about halves aliasing", async () => {
    const [coarse, fine] = [await scoreOf(scene), await scoreOf(scene, { "shadow.mapSize": 512 })];
    expect(fine.aliasing / coarse.aliasing).toBeGreaterThan(0.4);
    expect(fine.aliasing / coarse.aliasing).toBeLessThan(0.6);
  });

  test("acne in a hollow, and light under a wall, are never excused as aliasing", async () => {
    const hollow = await scoreOf(
      { ...scene, objects: [{ shape: "backdrop", size: [9, 4, 8], radius: 4, position: [0, 2, 0] }] },
      { "shadow.bias": 0 },
    );
    expect(hollow.acne / hollow.error).toBeGreaterThan(0.97);
    const room = await scoreOf(inProject("scenes/hard/sealed-room.json"), { "shadow.bias": 0.02 }, "wall-0");
    expect([room.leak > 0.001, room.aliasing]).toEqual([true, 0]);
  });

  test("another engine's mask must have the scene's size", async () => {
    const loaded = await loadScene(scene);
    expect(await refusal(score(loaded, { mask: await output("truth", STILL_LIFE) }))).toMatch(/200x150.*400x300/);
  });

  test("the errors picture colours exactly the wrong pixels", async () => {
    const set = { "shadow.bias": { constant: 0.0008 }, "light.width": 3 };
    const [{ data }, result] = [toRgba(await output("errors", STILL_LIFE, set)), await scoreOf(STILL_LIFE, set)];
    for (const [name, red] of Object.entries({ acne: 213, leak: 86, aliasing: 240 })) {
      expect(result[name]).toBeGreaterThan(0);
      expect(count(data, (value, at) => at % 4 === 0 && value === red && data[at + 2] !== red)).toBe(
        Math.round(result[name] * result.scored),
      );
    }
  });

  test("the fitted frustum has under half the error of one around the bounding sphere", async () => {
    const totals = { fitted: 0, sphere: 0 };
    for (const fitted of await loadScenes(inProject("scenes/hard/*.json"), { set: { size: [320, 240] } })) {
      if (fitted.light.type !== "directional") continue;
      totals.fitted += (await score(fitted)).error;
      totals.sphere += (await score(withBoundingSphere(fitted))).error;
    }
    expect(totals.fitted).toBeLessThan(totals.sphere / 2);
  });
});

test.each([
  ["classic/red-channel", "large-bias", {}, /the bias is 20\.7 world units at the floor/],
  ["classic/precision", "r8-raised", {}, /8-bit depth cannot separate these surfaces/],
  ["classic/packed-slope", "slope", {}, /5\d% of receivers lie outside the light's frustum/],
  ["culling", "front", {}, /open sheets need cull: none/],
  ["acne", "no-bias", {}, /the floor shadows itself/],
  ["acne", "bias", { "light.near": 11.5 }, /before the light's near plane/],
  ["hello", undefined, { "shadow.bias": { normal: 0.5 } }, /^(?!.*creases).*normal bias is 0\.5 world units/s],
  ["hello", undefined, { "shadow.mapSize": 32 }, /most of the error is aliasing/],
  ["hello", undefined, {}, /^$/],
])("the diagnosis of %s.%s %j", async (name, variant, set, expected) => {
  expect((await scoreOf(inProject(`scenes/${name}.json`), set, variant)).diagnosis.join("\n")).toMatch(expected);
});
