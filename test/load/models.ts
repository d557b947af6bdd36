// Small model files, with no exporter.
import { loadScene } from "../../src/index.js";
import { folderWith } from "../helpers.js";

const TYPES = { 1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4" };

const COMPONENTS = { Uint8Array: 5121, Int16Array: 5122, Uint16Array: 5123, Float32Array: 5126 };

export const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];

export const floats = (size, values, more = {}) => ({ size, array: new Float32Array(values), more });

export const dataUri = (bytes) => `data:application/octet-stream;base64,${Buffer.from(bytes).toString("base64")}`;

/** A glTF with one node and one primitive, and a buffer for each accessor. The first accessor holds the positions. */
export function gltf(arrays = [floats(3, TRIANGLE)], primitive = {}, rest = {}) {
  return {
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, ...primitive }] }],
    buffers: arrays.map(({ array }) => ({ byteLength: array.byteLength, uri: dataUri(array.buffer) })),
    bufferViews: arrays.map(({ array }, buffer) => ({ buffer, byteLength: array.byteLength })),
    accessors: arrays.map(({ array, size, more }, bufferView) => ({
      bufferView,
      componentType: COMPONENTS[array.constructor.name],
      type: TYPES[size],
      count: array.length / size,
      ...more,
    })),
    ...rest,
  };
}

export const modelFile = (content, name = "m.gltf", others = {}) => folderWith({ [name]: content, ...others }).at(name);

export const load = (file, more = {}) => loadScene({ objects: [{ model: file }], ...more });

export async function positionsOf(...args) {
  const { meshes, origin } = await load(modelFile(...args));
  return meshes.flatMap(({ triangles }) =>
    Array.from(triangles.positions, (value, at) => Number((value + origin[at % 3]).toFixed(3)) + 0),
  );
}
