import { expect, test } from "vitest";
import { encodePng, loadScene } from "../../src/index.js";
import { count, FLOOR, folderWith, fromAbove, groundAt, output, refusal } from "../helpers.js";
import { LIGHTS } from "../shadows.js";

const load = (text, others = {}) =>
  loadScene({ objects: [{ model: folderWith({ "m.OBJ": text, ...others }).at("m.OBJ") }] });
const SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

test("quads, negative indices and continued lines", async () => {
  for (const face of ["f 1 2 3 4", "f -4 -3 \\\n -2 -1 # a quad"]) {
    const [{ triangles }] = (await load(SQUARE + face)).meshes;
    expect([[...triangles.positions], triangles.normals]).toEqual([
      [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0],
      undefined,
    ]);
  }
});

test.each(["1 2 3 4 5 6", "6 5 4 3 2 1"])(
  "a concave face (%s) casts its own shape, and keeps its winding",
  async (order) => {
    const corners = [
      [2, 0],
      [0, 0],
      [0, 2],
      [-2, 2],
      [-2, -2],
      [2, -2],
    ].map(([x, z]) => `v ${x} 2 ${z}\n`);
    const model = folderWith({ "l.obj": `${corners.join("")}f ${order}` }).at("l.obj");
    const scene = { ...fromAbove(), light: LIGHTS["straight down"], objects: [FLOOR, { model }] };
    // Only the faces that look up stay in the map.
    const { data } = await output("mask", scene, { "shadow.cull": order.startsWith("1") ? "front" : "back" });
    const isInside = ([x, z]) => Math.max(Math.abs(x), Math.abs(z)) < 2 && (x < 0 || z < 0);
    expect(count(data, (value, pixel) => (value === 0) !== isInside(groundAt(pixel)))).toBe(0);
  },
);

test("materials, with backslashes and options in a texture's path", async () => {
  const png = await encodePng({ width: 1, height: 1, channels: 4, bits: 8, data: Uint8Array.of(1, 2, 3, 4) });
  const mtl =
    "newmtl red one\r\nKd 1 0 0\r\nnewmtl leaf\r\nmap_Kd -s 1 1 1 Maps\\My Leaf.PNG\r\nmap_d maps/my leaf.png\r\n";
  const obj = `mtllib sub\\my m.mtl\n${SQUARE}vt 0 0.25\nusemtl red one\nf 1 2 3\nusemtl leaf\nf 1/1 3/1 4/1`;
  const { meshes, warnings } = await load(obj, { "sub/my m.mtl": mtl, "sub/maps/my leaf.png": png });
  expect([meshes[0].material.color, [...meshes[1].material.texture.data], meshes[1].material.alphaCutoff]).toEqual([
    [1, 0, 0],
    [1, 2, 3, 4],
    0.5,
  ]);
  expect([meshes[1].triangles.uvs[1], warnings]).toEqual([0.75, []]);
});

test("a missing texture or material file is a warning", async () => {
  const { warnings } = await load(`mtllib m.mtl gone.mtl\n${SQUARE}usemtl a\nf 1 2 3`, {
    "m.mtl": "newmtl a\nmap_Kd gone.png",
  });
  expect(warnings).toEqual([
    expect.stringMatching(/gone\.mtl is missing/),
    expect.stringMatching(/gone\.png is missing/),
  ]);
});

test.each([
  [`${SQUARE}f 1 2 9`, /m\.OBJ:5: vertex index 9 is out of range/],
  [`${SQUARE}f 0 1 2`, /vertex index 0 is out of range/],
  [`${SQUARE}f 1 2`, /truncated/],
  ["v 0 nan 0\nf 1 1 1", /m\.OBJ:1: "nan" is not a finite number/],
  ["v 0,5 0 0", /decimals with a point/],
  [`mtllib http://example.com/m.mtl\n${SQUARE}f 1 2 3`, /is a URL/],
  [SQUARE, /no triangles/],
])("%j is refused", async (text, expected) => expect(await refusal(load(text))).toMatch(expected));

test("the triangle limit is found before the file is parsed", async () => {
  expect(await refusal(load(`v 0 0 0\nf${" 1".repeat(20_000_003)}`))).toMatch(/20,000,001, over the limit/);
});
