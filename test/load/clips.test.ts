import { existsSync, readFileSync } from "node:fs";
import { AnimationMixer, LoopOnce, Vector3 } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { expect, test } from "vitest";
import { loadScene } from "../../src/index.js";
import { refusal } from "../helpers.js";
import { floats, gltf, modelFile, positionsOf, TRIANGLE } from "./models.js";

// three.js reports progress with it.
globalThis.ProgressEvent ??= class {};

/** How far any corner is from where three.js's mixer puts it. */
async function furthestFromThree(file, clip, time) {
  const loader = new GLTFLoader().register(() => ({ name: "no textures", loadTexture: async () => null }));
  const { scene, animations } = await loader.parseAsync(Uint8Array.from(readFileSync(file)).buffer, "");
  const mixer = new AnimationMixer(scene);
  Object.assign(mixer.clipAction(animations.find(({ name }) => name === clip)).play(), {
    loop: LoopOnce,
    clampWhenFinished: true,
  });
  mixer.update(time);
  scene.updateMatrixWorld(true);
  const mesh = scene.getObjectByProperty("isMesh", true);
  const {
    meshes: [{ triangles }],
    origin,
  } = await loadScene({ objects: [{ model: file, clip, time }] });
  let furthest = 0;
  for (let corner = 0; corner < triangles.count * 3; corner++) {
    const theirs = mesh.localToWorld(
      mesh.getVertexPosition(mesh.geometry.index?.getX(corner) ?? corner, new Vector3()),
    );
    furthest = Math.max(
      furthest,
      theirs.distanceTo(new Vector3().fromArray(triangles.positions, corner * 3).add(new Vector3(...origin))),
    );
  }
  return furthest;
}

const INTERPOLATIONS = ["STEP", "LINEAR", "CUBICSPLINE"];
const KEYS = {
  translation: [
    [0, 0, 0],
    [1, 2, 0],
    [0, 1, 3],
  ],
  rotation: [
    [0, 0, 0, 1],
    [0, 0.6, 0, 0.8],
    [0.8, 0, 0, 0.6],
  ],
  scale: [
    [1, 1, 1],
    [2, 1, 0.5],
    [1, 3, 1],
  ],
  weights: [[0], [1], [0.25]],
};
const SKINNED = [
  floats(3, TRIANGLE, { min: [0, 0, 0], max: [1, 1, 0] }),
  { size: 4, array: Uint8Array.of(0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0) },
  floats(4, [1, 0, 0, 0, 0.5, 0.5, 0, 0, 0, 1, 0, 0]),
];
const attributes = { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 2 };

function animated() {
  const arrays = [
    ...SKINNED,
    floats(3, [0, 0, 1, 0, 0, 2, 0, 0, 3], { min: [0, 0, 1], max: [0, 0, 3] }),
    floats(1, [0.25, 1, 3]),
  ];
  const animations = INTERPOLATIONS.map((interpolation) => ({
    name: interpolation,
    samplers: Object.values(KEYS).map((keys) => {
      const values = keys.flatMap((key) =>
        interpolation === "CUBICSPLINE" ? [key.map(() => 0.3), key, key.map(() => -0.2)] : [key],
      );
      return { input: 4, output: arrays.push(floats(keys[0].length, values.flat())) - 1, interpolation };
    }),
    channels: Object.keys(KEYS).map((path, sampler) => ({
      sampler,
      target: { node: path === "weights" ? 0 : 2, path },
    })),
  }));
  return gltf(
    arrays,
    { attributes, targets: [{ POSITION: 3 }] },
    {
      scenes: [{ nodes: [0, 1] }],
      nodes: [{ mesh: 0, skin: 0 }, { children: [2], translation: [0, 1, 0] }, {}],
      skins: [{ joints: [1, 2] }],
      animations,
    },
  );
}

test.each(INTERPOLATIONS)("a %s clip moves, turns, scales and morphs a skin as three.js does", async (clip) => {
  const file = modelFile(animated());
  for (const time of [0, 0.6, 1, 2.2, 9])
    expect(await furthestFromThree(file, clip, time), `at ${time}`).toBeLessThan(1e-5);
});

const fox = `${process.env.SHADOWGL_CORPUS}/models/Fox/Fox.glb`;
test.skipIf(!existsSync(fox)).each(["Survey", "Walk", "Run"])(
  "the Fox's %s is three.js's, vertex for vertex",
  async (clip) => {
    for (const time of [0, 0.13, 0.4, 0.69])
      expect(await furthestFromThree(fox, clip, time), `at ${time}`).toBeLessThan(1e-3);
  },
);

test("a wrong name, or none, lists the clips", async () => {
  for (const wrong of [{ clip: "Lineal" }, { time: 1 }])
    expect(await refusal(loadScene({ objects: [{ model: modelFile(animated()), ...wrong }] }))).toMatch(
      /STEP, LINEAR, CUBICSPLINE/,
    );
});

test("a skin under a mirrored root is wound as the same mesh without one", async () => {
  const under = (mesh) => ({
    nodes: [{ scale: [-1, 1, 1], children: [1, 2, 3] }, mesh, {}, {}],
    skins: [{ joints: [2, 3] }],
  });
  expect(await positionsOf(gltf(SKINNED, { attributes }, under({ mesh: 0, skin: 0 })))).toEqual(
    await positionsOf(gltf(SKINNED, { attributes }, under({ mesh: 0 }))),
  );
});
