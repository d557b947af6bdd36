import fc from "fast-check";
import { expect, test } from "vitest";
import { loadScene, render, toLevels } from "../../src/index.js";
import { count, FLOOR, inProject, output } from "../helpers.js";

/** The stated error of each format, and how to read its `depth-raw` bytes. */
const FORMATS = {
  r8: [1 / 510, (bytes, texel) => bytes.readUInt8(texel) / 255],
  rgba8: [0, (bytes, texel) => bytes.readUInt32BE(texel * 4) / 2 ** 32],
  "rgba8-256": [
    1 / 508,
    (bytes, texel) => [0, 1, 2, 3].reduce((sum, digit) => sum + bytes[texel * 4 + digit] / 255 / 256 ** digit, 0),
  ],
  depth16: [1 / 65535, (bytes, texel) => bytes.readUInt16BE(texel * 2) / 65535],
  depth24: [2 ** -23, (bytes, texel) => bytes.readUIntBE(texel * 3, 3) / (2 ** 24 - 1)],
  depth32f: [0, (bytes, texel) => bytes.readFloatBE(texel * 4)],
};
const FLOAT32 = 4e-7;

// An odd size, which does not fill the words that the map is read back in.
const SIZE = 61;
const worstOf = (errors) => errors.reduce((most, error) => Math.max(most, Math.abs(error)), 0);

test.each(Object.keys(FORMATS))("%s stores a ramp's computed depth within its precision", async (depth) => {
  // The ramp fills the map exactly, so that the rasteriser has no vertex to round.
  const positions = [-2, -4, -2, -2, -3, 2, 2, 4, 2, -2, -4, -2, 2, 4, 2, 2, 3, -2];
  const light = { position: [0, 6, 0], target: [0, 0, 0], width: 4, height: 4, near: 1, far: 11 };
  const scene = await loadScene({
    size: [8, 8],
    light,
    shadow: { depth, mapSize: SIZE },
    objects: [{ mesh: { positions } }],
  });
  const images = await render(scene, { outputs: ["depth", "depth-raw"] });
  const computed = Array.from({ length: SIZE * SIZE }, (_, texel) => {
    const [x, z] = [texel % SIZE, Math.floor(texel / SIZE)].map((index) => ((index + 0.5) / SIZE) * 4 - 2);
    return (5 - (1.75 * x + 0.25 * z)) / 10;
  });

  const [error, decode] = FORMATS[depth];
  const stored = worstOf(computed.map((value, texel) => decode(Buffer.from(images["depth-raw"].data), texel) - value));
  expect(stored).toBeLessThanOrEqual(error + FLOAT32);
  // The coarse formats must really be that coarse.
  if (error > 1e-3) expect(stored).toBeGreaterThan(error * 0.9);
  const levels = toLevels(images.depth);
  expect(worstOf(computed.map((value, texel) => levels[texel] / 65535 - value))).toBeLessThanOrEqual(
    error + FLOAT32 + 0.5 / 65535,
  );
});

test("a spot's map is shown linear from near to far, and white where it is empty", async () => {
  const light = { type: "spot", position: [0, 3, 0], target: [0, 0, 0], fov: 90, near: 0.5, far: 10.5 };
  const levels = toLevels(
    await output("depth", { light, shadow: { mapSize: SIZE }, objects: [{ ...FLOOR, size: [2, 2] }] }),
  );
  expect([levels[(SIZE * SIZE) >> 1], levels[0]]).toEqual([Math.round(0.25 * 65535), 65535]);
});

test.each(["rgba8", "rgba8-256"])("%s round-trips any depth within its stated error", async (depth) => {
  const [error, decode] = FORMATS[depth];
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 2 ** 24 - 2 }), async (steps) => {
    const value = steps / 2 ** 24;
    const light = { position: [0, 0, 0], target: [0, -1, 0], width: 1, height: 1, near: 0, far: 1 };
    const scene = await loadScene({
      size: [8, 8],
      light,
      shadow: { depth, mapSize: 2 },
      objects: [{ ...FLOOR, position: [0, -value, 0] }],
    });
    const images = await render(scene, { outputs: ["depth", "depth-raw"] });
    expect(Math.abs(decode(Buffer.from(images["depth-raw"].data), 0) - value)).toBeLessThanOrEqual(error + 2 ** -23);
    expect(Math.abs(toLevels(images.depth)[0] / 65535 - value)).toBeLessThanOrEqual(error + 1 / 65535);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("the raised light loses its r8 shadow and keeps its rgba8 one", async () => {
  const shadowed = async (variant) => {
    const { frame } = await render(await loadScene(inProject("scenes/classic/precision.json"), { variant }));
    // The white floor at strength 0.3.
    return count(frame.data, (value) => value === 178 || value === 179) / 3;
  };
  expect(await shadowed("r8")).toBeGreaterThan(2000);
  expect(await shadowed("r8-raised")).toBe(0);
  expect(await shadowed("rgba8-raised")).toBeGreaterThan(1000);
});
