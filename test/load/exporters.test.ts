import jpeg from "jpeg-js";
import { expect, test } from "vitest";
import { skia } from "../../src/image/skia.js";
import { encodePng } from "../../src/index.js";
import { refusal } from "../helpers.js";
import { dataUri, floats, gltf, load, modelFile, TRIANGLE } from "./models.js";

const RED_AND_CLEAR = [255, 0, 0, 255, 0, 0, 0, 0];
const png = await encodePng({ width: 2, height: 1, channels: 4, bits: 8, data: Uint8Array.from(RED_AND_CLEAR) });
const CORNERS = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const CARD = `mtllib m.mtl\n${CORNERS}vt 0 0\nvt 1 0\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3\nusemtl solid\nf 1 2 3\n`;
const withMtl = (lines, others = { "a.png": png }) =>
  load(modelFile(CARD, "m.obj", { "m.mtl": `newmtl m\n${lines}\n`, ...others }));
const texelsOf = async (bytes) => [
  ...(await withMtl("map_Kd a.img", { "a.img": bytes })).meshes[0].material.texture.data,
];

test("a map's -s, -o and -clamp place it", async () => {
  const [{ triangles, material }] = (await withMtl("map_d -clamp on -s 4 2 1 -o 0.5 2.5e-1 -mm 0 1 a.png")).meshes;
  expect([[...triangles.uvs], material.texture.wrap]).toEqual([
    [0.5, 0.75, 4.5, 0.75, 0.5, -1.25],
    ["clamp", "clamp"],
  ]);
});

test.each([
  ["d 0.2", 1, /left out/],
  ["Tr 0.8", 1, /left out/],
  ["d 0.7", 2, /parts\.m\.castShadow/],
  ["d 1\nTr 1", 2, /^$/],
  ["d 0\nmap_d a.png", 2, /^$/],
])("with %j, %i meshes are left", async (lines, meshes, warning) => {
  const scene = await withMtl(lines);
  expect([scene.meshes.length, scene.warnings.join()]).toEqual([meshes, expect.stringMatching(warning)]);
});

test.each([
  "C:\\Users\\artist\\maps\\a.png",
  "/Users/artist/maps/A.PNG",
  "file:///D:/maps/a.png",
  "\\\\server\\maps\\a.png",
])("%s is found beside the model", async (written) => {
  for (const place of ["a.png", "maps/a.png"]) {
    const { meshes, warnings } = await withMtl(`map_Kd ${written}`, { [place]: png });
    expect([meshes[0].material.texture?.width, warnings]).toEqual([2, []]);
  }
});

test.each(["nan", "-nan(ind)", "-1.#IND00", "1.#QNAN0", "1.#INF", "Infinity"])(
  "%s is a fault only where it would move a vertex",
  async (word) => {
    const text = `${CORNERS}v ${word} 0 0\nvn ${word} ${word} ${word} # none\nvt ${word} ${word}\nf 1/1/1 2/1/1 3/1/1\n`;
    const [{ triangles }] = (await load(modelFile(text, "m.obj"))).meshes;
    expect([...triangles.positions, ...triangles.normals, ...triangles.uvs].every(Number.isFinite)).toBe(true);
    expect(await refusal(load(modelFile(`${text}f 1 2 4\n`, "m.obj")))).toMatch(/m\.obj:4: .* is not a finite number/);
  },
);

test("a face of two corners is a line, unless the file ends inside it", async () => {
  expect((await load(modelFile(`${CORNERS}f 1 2\nf 1 2 3\n`, "m.obj"))).warnings).toEqual([
    expect.stringMatching(/lines are left out/),
  ]);
  expect(await refusal(load(modelFile(`${CORNERS}f 1 2 3\nf 1 2`, "m.obj")))).toMatch(/truncated/);
});

test("a glTF's WebP texture cuts it out", async () => {
  const canvas = skia().createCanvas(2, 1);
  Object.assign(canvas.getContext("2d"), { fillStyle: "red" }).fillRect(0, 0, 1, 1);
  const model = gltf(
    [floats(3, TRIANGLE)],
    { material: 0 },
    {
      extensionsRequired: ["EXT_texture_webp"],
      materials: [{ alphaMode: "MASK", pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
      textures: [{ extensions: { EXT_texture_webp: { source: 0 } } }],
      images: [{ uri: dataUri(await canvas.encode("webp", 100)) }],
    },
  );
  const { texture, alphaCutoff } = (await load(modelFile(model))).meshes[0].material;
  expect([texture.data[3], texture.data[7], alphaCutoff]).toEqual([255, 0, 0.5]);
});

test.each([
  ["plain, from the bottom", [0, 0, 2, 0, 0, 0, 0, 0], [32, 8], [0, 0, 0, 0, 0, 0, 255, 255], RED_AND_CLEAR],
  ["in runs", [0, 0, 10, 0, 0, 0, 0, 0], [24, 32], [129, 1, 2, 3], [3, 2, 1, 255, 3, 2, 1, 255]],
  ["with a palette", [0, 1, 1, 0, 0, 2, 0, 24], [8, 32], [1, 2, 3, 4, 5, 6, 1, 0], [6, 5, 4, 255, 3, 2, 1, 255]],
  ["grey", [0, 0, 3, 0, 0, 0, 0, 0], [8, 32], [7, 9], [7, 7, 7, 255, 9, 9, 9, 255]],
])("a TGA is read: %s", async (_name, head, format, body, texels) => {
  expect(await texelsOf(Uint8Array.of(...head, 0, 0, 0, 0, 1, 0, 2, 0, ...format, ...body))).toEqual(texels);
});

test("a JPEG with no end, or coded as RGB, is read as in a browser", async () => {
  const { data } = jpeg.encode({ width: 8, height: 8, data: Buffer.alloc(256, Uint8Array.of(200, 60, 30, 255)) }, 100);
  const near = (colour) => colour.map((level) => expect.closeTo(level, -1));
  expect((await texelsOf(data.subarray(0, -2))).slice(0, 3)).toEqual(near([200, 60, 30]));
  // In place of the JFIF segment, Adobe's says that the stored Y, Cb and Cr are red, green and blue.
  const adobe = Buffer.from("\xff\xd8\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0", "latin1");
  expect((await texelsOf(Buffer.concat([adobe, data.subarray(20)]))).slice(0, 3)).toEqual(near([98, 89, 200]));
});

test.each([png.subarray(0, 40), Uint8Array.of(255, 216, 1, 2), "DDS and so on"])(
  "an unreadable texture is a warning (%#)",
  async (bytes) => {
    expect((await withMtl("map_Kd a.png", { "a.png": bytes })).warnings).toEqual([
      expect.stringMatching(/a\.png.*drawing without/),
    ]);
  },
);
