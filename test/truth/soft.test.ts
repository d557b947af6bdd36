import { describe, expect, test } from "vitest";
import { compareScenes, loadScene, tuneScenes } from "../../src/index.js";
import { differing, FLOOR, folderWith, fromAbove, groundAt, inProject, output, refusal, scoreOf } from "../helpers.js";
import { projectWith, threePage } from "../page/pages.js";

const SMALL = { size: [200, 150] };
const hardening = (set) => scoreOf(inProject("scenes/soft/hardening.json"), { ...SMALL, ...set }, "pcss");
const bleeding = (set) => scoreOf(inProject("scenes/soft/bleeding.json"), { ...SMALL, ...set }, "vsm");

/** The share of a disc of radius `own` that one of radius `other` covers, with their centres `apart`. */
function covered(own, other, apart) {
  if (apart >= own + other) return 0;
  if (apart <= Math.abs(own - other)) return Math.min(1, (other / own) ** 2);
  const segment = (a, b) => {
    const angle = Math.acos((apart ** 2 + a ** 2 - b ** 2) / (2 * apart * a));
    return a ** 2 * (angle - Math.sin(2 * angle) / 2);
  };
  return (segment(own, other) + segment(other, own)) / (Math.PI * own ** 2);
}

async function meanMiss(scene, shareAt) {
  const { data } = await output("truth", { ...fromAbove(), ...scene });
  const misses = [...data].flatMap((level, pixel) => {
    const share = shareAt(...groundAt(pixel));
    return share > 0 && share < 1 ? Math.abs(level / 255 - share) : [];
  });
  expect(misses.length).toBeGreaterThan(2000);
  return misses.reduce((sum, miss) => sum + miss) / misses.length;
}

describe("the truth", () => {
  const wall = {
    light: { position: [0, 10, 0], angularDiameter: 10 },
    objects: [FLOOR, { shape: "plane", size: [40, 40], position: [20, 6, 0] }],
  };

  test("is within 0.01 of a straight edge under a disc of sun", async () => {
    const shareAt = (x) => {
      const t = Math.max(-1, Math.min(1, Math.atan(x / 6) / (Math.PI / 36)));
      return Math.abs(t) === 1 ? Number(t < 0) : (Math.acos(t) - t * Math.sqrt(1 - t * t)) / Math.PI;
    };
    expect(await meanMiss(wall, shareAt)).toBeLessThan(0.01);
  });

  test("is within 0.01 of a disc under a lamp", async () => {
    const objects = [FLOOR, { shape: "cylinder", radius: 0.9, height: 1e-3, segments: 128, position: [0, 20, 0] }];
    const shareAt = (x, z) => 1 - covered(1, 1.8, Math.hypot(x, z));
    expect(
      await meanMiss({ light: { type: "point", position: [0, 40, 0], radius: 1 }, objects }, shareAt),
    ).toBeLessThan(0.01);
  });

  test("becomes the hard one as the size goes to 0", async () => {
    const [tiny, none] = [
      await output("truth", { ...fromAbove(), ...wall }, { "light.angularDiameter": 1e-4 }),
      await output("truth", { ...fromAbove(), ...wall }, { "light.angularDiameter": 0 }),
    ];
    expect(differing(tiny, none)).toBe(0);
  });
});

test.each([
  ["a sun", {}],
  ["cascades", { "shadow.cascades": 3 }],
  ["a spot", { "light.type": "spot", "light.radius": 0.4, "light.position": [-5, 12, -4] }],
  [
    "a point light",
    { "light.type": "point", "light.radius": 0.4, "light.position": [-5, 12, -4], "shadow.mapSize": 768 },
  ],
])("under %s, pcss has no acne and at most half the error of the best PCF", async (_name, set) => {
  const errors = [];
  for (const size of [3, 7, 13, 21]) errors.push((await hardening({ ...set, "shadow.filter": { size } })).error);
  const { acne, leak, aliasing, penumbra, error } = await hardening(set);
  expect([acne < 0.0001, aliasing, error]).toEqual([true, 0, expect.closeTo(acne + leak + penumbra, 12)]);
  expect(error).toBeLessThan(Math.min(...errors) / 2);
});

test.each([
  [{ "shadow.filter": "hard" }, /too sharp for the light's size/],
  [{ "shadow.filter": { size: 21 }, "light.angularDiameter": 1 }, /too soft for the light's size/],
  [{ "shadow.filter": { size: 15 } }, /too soft near their casters and too sharp far from them/],
  [{}, /^$/],
])("with %j the diagnosis is %s", async (set, words) => {
  expect((await hardening(set)).diagnosis.join()).toMatch(words);
});

test("vsm bleeds, which is a leak and is named; evsm and msm have under a third of it, and bleed cuts it", async () => {
  const { leak, diagnosis } = await bleeding({});
  expect([leak > 0.002, diagnosis[0]]).toEqual([
    true,
    expect.stringMatching(/light bleeds through the shadow of the roof/),
  ]);
  for (const filter of ["evsm", "msm"]) {
    for (const more of [{}, { "shadow.cascades": 2 }, { "light.type": "spot", "light.position": [-10, 16, -8] }]) {
      const cured = await bleeding({ "shadow.filter": filter, ...more });
      expect(cured.leak + cured.acne, `${filter} ${JSON.stringify(more)}`).toBeLessThan(leak / 3);
    }
  }
  expect((await bleeding({ "shadow.filter.bleed": 0.5 })).leak).toBeLessThan(leak / 2);
});

test.each([
  [{ filter: "vsm", bias: { receiverPlane: true } }, /needs a test for each texel/],
  [{ filter: "msm", shader: inProject("scenes/shaders/poisson.glsl") }, /would leave msm's moments unread/],
  [{ filter: { type: "pcf", bleed: 0.2 } }, /does not bleed/],
  [{ filter: { type: "pcss", size: 5 } }, /follows light\.angularDiameter/],
])("%j means nothing, and is refused", async (shadow, words) => {
  expect(await refusal(loadScene({ objects: [FLOOR], shadow }))).toMatch(words);
});

test("compare ranks filters with their memory, and tune searches bleed", async () => {
  const options = { variant: "vsm", set: { size: [120, 90] }, out: folderWith().root };
  const file = inProject("scenes/soft/bleeding.json");
  const { cases } = await compareScenes(file, { ...options, filters: ["vsm", "msm:3"] });
  expect(cases.map(({ label, memoryBytes }) => [label, memoryBytes / 256 ** 2])).toEqual([
    ["msm:3", 36],
    ["vsm", 20],
  ]);
  const { tuning } = await tuneScenes(file, { ...options, search: ["size,bleed"] });
  expect([tuning.settings["shadow.filter.bleed"] > 0, tuning.errorAfter < tuning.errorBefore / 2]).toEqual([
    true,
    true,
  ]);
});

test("a page is judged against a light with a size when its scene gives one", async () => {
  const [{ score, diagnosis }] = (
    await projectWith({ "a.html": threePage() }).run("score a.html --set light.angularDiameter=10")
  ).cases;
  expect([score.penumbra > 0.002, score.aliasing, diagnosis.join()]).toEqual([
    true,
    0,
    expect.stringMatching(/too sharp.*light\.shadow\.radius/),
  ]);
});
