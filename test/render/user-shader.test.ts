import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { count, differing, folderWith, inProject, output, refusal, STILL_LIFE, scoreOf } from "../helpers.js";

const withShader = (code, shadow = {}) => ({
  ...STILL_LIFE,
  shadow: { ...STILL_LIFE.shadow, shader: folderWith({ "my.glsl": code }).at("my.glsl"), ...shadow },
});

const BY_HAND = `// Don't mind the "quotes" — or the Unicode.
uniform float bias;
float shadowTest(Receiver r) {
  return float(r.mapPosition.z - bias <= mapDepth(texelAt(r.mapPosition.xy)));
}`;

const TWO_BYTES = `
vec4 encodeDepth(float depth) {
  float level = round(depth * 65535.0);
  return vec4(floor(level / 256.0), mod(level, 256.0), 0.0, 0.0) / 255.0;
}
float decodeDepth(vec4 stored) { return dot(stored.rg, vec2(256.0, 1.0)) * 255.0 / 65535.0; }`;

test.each([0, 0.01])("a user's test with the uniform at %f gives the built-in constant's pixels", async (bias) => {
  const own = await output("frame", withShader(BY_HAND, { uniforms: { bias } }));
  expect(differing(own, await output("frame", STILL_LIFE, { "shadow.bias": bias }))).toBe(0);
});

test("the built-in files work unchanged as a user's shader", async () => {
  const builtIn = (name) => readFileSync(inProject(`src/render/shaders/${name}.glsl`), "utf8");
  const own = await output("frame", withShader(builtIn("encoding/rgba8") + builtIn("filter/hard")));
  expect(differing(own, await output("frame", STILL_LIFE, { "shadow.depth": "rgba8" }))).toBe(0);
});

test("a user's encoding is what the map stores, and auto measures its error", async () => {
  const { data } = await output("depth-raw", withShader(TWO_BYTES));
  const middle = (128 * 256 + 128) * 4;
  expect([data[middle] > 0, data[middle + 2], data[middle + 3]]).toEqual([true, 0, 0]);
  const coarse =
    "vec4 encodeDepth(float d) { return vec4(floor(d * 85.0) / 85.0); } float decodeDepth(vec4 s) { return s.r; }";
  for (const code of [TWO_BYTES, coarse]) expect((await scoreOf(withShader(code))).acne).toBeLessThan(0.0005);
});

test("uniforms of each type arrive", async () => {
  const code = `uniform int n; uniform bool on; uniform vec2 v, pairs[2]; uniform mat2 m;
    float shadowTest(Receiver r) { return on ? (float(n) + v.y + pairs[1].x + pairs[0].y + m[1][0]) / 255.0 : 0.0; }`;
  const uniforms = { n: 1, on: true, v: [0, 2], pairs: [0, 4, 8, 0], m: [0, 0, 16, 0] };
  expect(count((await output("mask", withShader(code, { uniforms }))).data, (value) => value === 31)).toBeGreaterThan(
    5000,
  );
});

test("a compile error shows the user's file, line and source", async () => {
  const code = "#version 300 es\r\n/* one\r\ntwo */\r\nfloat shadowTest(Receiver r) {\r\n  return lightness;\r\n}";
  expect(await refusal(output("mask", withShader(code)))).toMatch(
    /my\.glsl:5: .*lightness.*undeclared[\s\S]*> +5 \| {3}return lightness;/,
  );
});

test.each([
  [BY_HAND, { uniforms: { bais: 1 } }, /declares no such uniform\. Did you mean "bias"/],
  [BY_HAND, {}, /uniform "bias" .* has no value/],
  [BY_HAND, { uniforms: { bias: [1, 2] } }, /takes 1 number here, not 2/],
  ["\nfloat shadowTest(Receiver r) {\n return 1.0;", {}, /my\.glsl:2: this "{" has no partner/],
  ["uniform int n; float shadowTest(Receiver r) { return float(n); }", { uniforms: { n: 1.5 } }, /whole numbers/],
  ["float other() { return 1.0; }", {}, /defines neither/],
  ["vec4 encodeDepth(float d) { return vec4(d); }", {}, /both encodeDepth and decodeDepth/],
  [TWO_BYTES, { depth: "depth16" }, /needs a colour format/],
  ["float shadowTest(Receiver r) {\n return 1.0 × 2.0; }", {}, /my\.glsl:2: GLSL does not allow "×"/],
  ["float shadowTest(vec3 p) { return 1.0; }", {}, /my\.glsl does not compile: .*shadowTest/],
])("a faulty shader set-up is refused by name (%#)", async (code, shadow, message) => {
  expect(await refusal(output("mask", withShader(code, shadow)))).toMatch(message);
});
