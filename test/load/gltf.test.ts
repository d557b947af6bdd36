import { truncateSync } from "node:fs";
import { NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS, EXTMeshoptCompression, KHRDracoMeshCompression } from "@gltf-transform/extensions";
import draco from "draco3dgltf";
import fc from "fast-check";
import jpeg from "jpeg-js";
import { MeshoptEncoder } from "meshoptimizer";
import { describe, expect, test } from "vitest";
import { encodePng, loadScene, render } from "../../src/index.js";
import { count, FLOOR, folderWith, fromAbove, groundAt, refusal } from "../helpers.js";
import { LIGHTS } from "../shadows.js";
import { dataUri, floats, gltf, load, modelFile, positionsOf, TRIANGLE } from "./models.js";

async function rewritten(json, prepare = () => {}) {
  const io = new NodeIO()
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({ "draco3d.encoder": await draco.createEncoderModule(), "meshopt.encoder": MeshoptEncoder });
  await MeshoptEncoder.ready;
  const document = await io.readJSON({ json, resources: {} });
  const [first, ...others] = document.getRoot().listBuffers();
  for (const accessor of document.getRoot().listAccessors()) accessor.setBuffer(first);
  for (const buffer of others) buffer.dispose();
  prepare(document);
  return io.writeBinary(document);
}

describe("geometry", () => {
  const square = floats(3, [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0]);
  const indexed = () => gltf([floats(3, TRIANGLE), { size: 1, array: new Uint16Array([0, 1, 2]) }], { indices: 1 });

  test("embedded, external and GLB buffers", async () => {
    const external = gltf(undefined, {}, { buffers: [{ byteLength: 36, uri: "my%20data/t ❤.bin" }] });
    expect(await positionsOf(gltf())).toEqual(TRIANGLE);
    expect(
      await positionsOf(external, "m.GLTF", { "my data/t ❤.bin": Buffer.from(new Float32Array(TRIANGLE).buffer) }),
    ).toEqual(TRIANGLE);
    expect(await positionsOf(await rewritten(gltf()), "m.GLB")).toEqual(TRIANGLE);
  });

  test.each([
    ["Draco", KHRDracoMeshCompression],
    ["meshopt", EXTMeshoptCompression],
  ])("%s", async (_name, extension) => {
    const bytes = Buffer.from(
      await rewritten(indexed(), (document) => document.createExtension(extension).setRequired(true)),
    );
    expect(bytes.includes(`"extensionsRequired":["${extension.EXTENSION_NAME}"]`)).toBe(true);
    // Compression may start the triangle at any of its corners.
    const positions = await positionsOf(bytes, "m.glb");
    expect(`${positions},${positions}`).toContain(`${TRIANGLE}`);
  });

  test("hierarchies, with shear; and a mirrored node keeps its front", async () => {
    const shear = [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
    expect(
      await positionsOf(
        gltf(
          undefined,
          {},
          {
            nodes: [
              { translation: [0, 0, 2], children: [1] },
              { matrix: shear, mesh: 0 },
            ],
          },
        ),
      ),
    ).toEqual([0, 0, 2, 1, 0, 2, 1, 1, 2]);
    expect(await positionsOf(gltf(undefined, {}, { nodes: [{ scale: [-1, 1, 1], mesh: 0 }] }))).toEqual([
      0, 1, 0, -1, 0, 0, 0, 0, 0,
    ]);
  });

  test("strips and fans", async () => {
    expect(await positionsOf(gltf([square], { mode: 5 }))).toEqual([...TRIANGLE, 1, 0, 0, 1, 1, 0, 0, 1, 0]);
    expect(await positionsOf(gltf([square], { mode: 6 }))).toEqual([
      1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 0,
    ]);
  });

  test("sparse, interleaved and quantized accessors", async () => {
    const sparse = { count: 1, indices: { bufferView: 1, componentType: 5121 }, values: { bufferView: 2 } };
    expect(
      await positionsOf(
        gltf([floats(3, TRIANGLE, { sparse }), { size: 1, array: new Uint8Array([2]) }, floats(3, [0, 3, 0])]),
      ),
    ).toEqual(TRIANGLE.with(7, 3));
    const interleaved = gltf([floats(3, [9, 0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0], { count: 3, byteOffset: 4 })]);
    interleaved.bufferViews[0].byteStride = 16;
    expect(await positionsOf(interleaved)).toEqual(TRIANGLE);
    const quantized = {
      size: 3,
      array: new Int16Array(TRIANGLE.map((value) => value * -32767)),
      more: { normalized: true },
    };
    expect(await positionsOf(gltf([quantized], {}, { extensionsRequired: ["KHR_mesh_quantization"] }))).toEqual(
      TRIANGLE.map((value) => 0 - value),
    );
  });

  test("GPU instancing", async () => {
    const nodes = [
      { mesh: 0, scale: [2, 2, 2], extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 1 } } } },
    ];
    const json = gltf(
      [floats(3, TRIANGLE), floats(3, [0, 0, 0, 0, 0, 1])],
      {},
      { nodes, extensionsUsed: ["EXT_mesh_gpu_instancing"] },
    );
    expect(await positionsOf(json)).toEqual([0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2, 2, 0, 2, 0, 2, 2]);
  });

  test("morph targets and skins, in their default pose", async () => {
    const morphing = gltf([floats(3, TRIANGLE), floats(3, [0, 0, 0, 0, 0, 0, 0, 4, 0])], {
      targets: [{ POSITION: 1 }],
    });
    morphing.meshes[0].weights = [0.5];
    expect(await positionsOf(morphing)).toEqual(TRIANGLE.with(7, 3));

    const joints = { size: 4, array: new Uint8Array([0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0]) };
    const weights = floats(4, [1, 0, 0, 0, 0.5, 0.5, 0, 0, 1, 0, 0, 0]);
    const moved = (z) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, z, 1];
    // The skinned node's own transform must be ignored.
    const rig = {
      nodes: [{ mesh: 0, skin: 0, translation: [9, 9, 9] }, { children: [2] }, { translation: [0, 0, 3] }],
      scenes: [{ nodes: [0, 1] }],
      skins: [{ joints: [1, 2], inverseBindMatrices: 3 }],
    };
    const skinned = gltf(
      [floats(3, TRIANGLE), joints, weights, floats(16, [...moved(0), ...moved(-1)])],
      { attributes: { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 2 } },
      rig,
    );
    expect(await positionsOf(skinned)).toEqual([0, 0, 0, 1, 0, 1, 0, 1, 2]);
  });
});

describe("materials", () => {
  const card = [floats(3, [-2, 2, -2, -2, 2, 2, 2, 2, -2, 2, 2, 2]), floats(2, [0, 0, 0, 1, 1, 0, 1, 1])];
  const textured = (uri, material) =>
    gltf(
      card,
      { mode: 5, material: 0, attributes: { POSITION: 0, TEXCOORD_0: 1 } },
      {
        images: [{ uri }],
        samplers: [{ magFilter: 9728 }],
        textures: [{ source: 0, sampler: 0 }],
        materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, ...material }],
      },
    );
  const alphas = {
    width: 4,
    height: 1,
    channels: 4,
    bits: 8,
    data: Uint8Array.from([0, 100, 160, 255].flatMap((alpha) => [0, 255, 0, alpha])),
  };

  test.each([
    [{ alphaMode: "OPAQUE" }, -2],
    [{ alphaMode: "MASK" }, 0],
    [{ alphaMode: "MASK", alphaCutoff: 0.25 }, -1],
    [
      { alphaMode: "MASK", pbrMetallicRoughness: { baseColorTexture: { index: 0 }, baseColorFactor: [1, 1, 1, 0.6] } },
      1,
    ],
    [{ alphaMode: "BLEND" }, 0],
  ])("%j casts a shadow from x = %i on, in the map and the truth alike", async (material, from) => {
    const model = modelFile(textured(dataUri(await encodePng(alphas)), material));
    const scene = await loadScene({ ...fromAbove(), light: LIGHTS["straight down"], objects: [FLOOR, { model }] });
    const isShadowed = ([x, z]) => x > from && x < 2 && Math.abs(z) < 2;
    for (const { data } of Object.values(await render(scene, { outputs: ["mask", "truth"] }))) {
      expect(count(data, (value, pixel) => (value === 0) !== isShadowed(groundAt(pixel)))).toBe(0);
    }
  });

  test("a JPEG colours the surface, and only doubleSided shows its back", async () => {
    const { data } = jpeg.encode({ width: 8, height: 8, data: Buffer.alloc(256, "\0\0\xff\xff", "latin1") }, 100);
    const blueOf = async (doubleSided, y) => {
      const view = {
        size: [9, 9],
        ambient: 1,
        background: "#000",
        camera: { position: [0, y, 0.1], target: [0, 2, 0] },
      };
      return (
        await render(await load(modelFile(textured("t.jpg", { doubleSided }), "m.gltf", { "t.jpg": data }), view))
      ).frame.data[40 * 3 + 2];
    };
    expect([await blueOf(false, 5), await blueOf(false, -1), await blueOf(true, -1)].map((blue) => blue > 250)).toEqual(
      [true, false, true],
    );
  });

  test("a missing texture is a warning; what cannot change a shadow is skipped quietly", async () => {
    expect((await load(modelFile(textured("gone.png", {})))).warnings).toEqual([
      expect.stringMatching(/gone\.png is missing/),
    ]);
    const quiet = gltf(
      undefined,
      {},
      { extensionsUsed: ["VENDOR_notes"], extensionsRequired: ["KHR_materials_sheen", "KHR_texture_transform"] },
    );
    expect((await load(modelFile(quiet))).warnings).toEqual([]);
  });
});

test("a camera and a light come from the model by name", async () => {
  const lookingDown = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];
  const json = gltf(
    undefined,
    {},
    {
      scenes: [{ nodes: [0, 1, 2] }],
      nodes: [
        { mesh: 0 },
        { name: "Shot", camera: 0, translation: [0, 0, 3] },
        { translation: [0, 4, 0], rotation: lookingDown, extensions: { KHR_lights_punctual: { light: 0 } } },
      ],
      cameras: [{ type: "perspective", perspective: { yfov: Math.PI / 2, znear: 0.25 } }],
      extensions: {
        KHR_lights_punctual: { lights: [{ name: "Key", type: "spot", spot: { outerConeAngle: Math.PI / 6 } }] },
      },
    },
  );
  const { camera, light } = await load(modelFile(json), {
    camera: { from: "Shot" },
    light: { from: "Key", intensity: 2 },
  });
  expect(camera).toMatchObject({ origin: [0, 0, 3], near: 0.25, maxY: expect.closeTo(1) });
  expect(light).toMatchObject({ type: "spot", position: [0, 4, 0], intensity: 2, fov: expect.closeTo(60) });
  expect([camera.forward[2], light.direction[1]]).toEqual([expect.closeTo(-1), expect.closeTo(-1)]);
  expect(await refusal(load(modelFile(json), { camera: { from: "Shoot" } }))).toMatch(/Did you mean "Shot"/);
});

describe("bad models", () => {
  const withBuffer = (uri) => gltf(undefined, {}, { buffers: [{ byteLength: 36, uri }] });
  const instanced = gltf(
    [floats(3, TRIANGLE), floats(3, [], { count: 30_000_000, bufferView: undefined })],
    {},
    { nodes: [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 1 } } } }] },
  );

  test.each([
    [withBuffer("gone.bin"), /cannot read .*gone\.bin: no such file/],
    [withBuffer("https://example.com/a.bin"), /"https:\/\/example.com\/a.bin" is a URL/],
    [withBuffer(dataUri([1, 2])), /buffer 0 is truncated/],
    [
      gltf([floats(3, TRIANGLE), { size: 1, array: new Uint16Array([0, 1, 7]) }], { indices: 1 }),
      /index 7 is out of range/,
    ],
    [gltf([floats(3, TRIANGLE, { count: 6 })]), /accessor 0 .* is out of range/],
    [gltf([floats(3, TRIANGLE.with(4, Number.NaN))]), /not a finite number/],
    [gltf(undefined, {}, { nodes: [{ mesh: 0, children: [1] }, { children: [0] }] }), /cycle/],
    [gltf(undefined, {}, { extensionsRequired: ["VENDOR_geometry_magic"] }), /requires VENDOR_geometry_magic/],
    [gltf(undefined, { mode: 0 }), /no triangles to draw; points and lines/],
    [instanced, /30,000,000, over the limit of 20,000,000/],
    [{ asset: { version: "1.0" } }, /glTF 1\.0 is not supported/],
    ["version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", /is a Git LFS pointer/],
  ])("are refused by name (%#)", async (json, expected) =>
    expect(await refusal(load(modelFile(json)))).toMatch(expected),
  );

  test("side files count towards the size limit", async () => {
    const folder = folderWith({ "m.gltf": withBuffer("big.bin"), "big.bin": "" });
    truncateSync(folder.at("big.bin"), 2 ** 30);
    expect(await refusal(load(folder.at("m.gltf")))).toMatch(/with its side files .* over the limit .*1 GiB/);
  });

  test("a GLB that is cut short says so, and a damaged one renders or is refused cleanly", async () => {
    const bytes = await rewritten(gltf());
    expect(await refusal(load(modelFile(bytes.subarray(0, -8), "m.glb")))).toMatch(/m\.glb: the file is truncated/);
    const property = fc.asyncProperty(
      fc.nat(bytes.length - 1),
      fc.constantFrom(0, 48, 49, 57, 45, 255),
      async (at, value) => {
        const outcome = await load(modelFile(bytes.with(at, value), "m.glb"), { size: [8, 8], shadow: { mapSize: 8 } })
          .then(render)
          .then(
            () => "rendered",
            (error) => error.name,
          );
        expect(["rendered", "InputError"]).toContain(outcome);
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 300 });
  });
});
