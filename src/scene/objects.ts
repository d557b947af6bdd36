import { CaseCache, identityOf } from "../cache.js";
import { type Box, boxCorners, boxOf, emptyBox, growBox, subtract, type Vec3 } from "../math.js";
import { parseColor } from "./color.js";
import { bake, column, multiply, transformPoint } from "./geometry/bake.js";
import { shapeGeometry } from "./geometry/shapes.js";
import { emptyModel, type Geometry, identity, type Matrix, type Model, triangleCount } from "./geometry/types.js";
import type { MaterialInput, ObjectInput } from "./schema.js";
import type { Material, Mesh, Texture, Triangles } from "./types.js";

/** An object with its files read, still in its own space. */
export interface LoadedObject {
  name: string;
  input: ObjectInput;
  model: Model;
  matrix: Matrix;
  texture?: Texture;
  warnings: string[];
}

export const DEFAULT_MATERIAL: Material = {
  color: [0.8, 0.8, 0.8],
  shading: "lambert",
  specular: [0.5, 0.5, 0.5],
  shininess: 32,
  side: "double",
  alphaCutoff: 0,
};

/** Weights are in triangles, and a small entry counts as this many. */
export const LEAST_WEIGHT = 500;
const inline = new CaseCache<string, Model>(200_000);
const baked = new CaseCache<string, Triangles[]>(100_000);
const localBounds = new WeakMap<Geometry, Box>();

export const countTriangles = (model: Model) => model.parts.reduce((sum, part) => sum + triangleCount(part), 0);

export function endObjectsCase(): void {
  for (const cache of [inline, baked]) cache.endCase();
}

/** The model of an object that is a shape or a mesh. */
export function inlineModel(input: ObjectInput): Model {
  const { mesh, shape, size, radius, height, tube, segments } = input;
  const key = JSON.stringify([mesh, shape, size, radius, height, tube, segments]);
  const known = inline.get(key);
  if (known) return known;
  const model = {
    ...emptyModel(),
    parts: [{ geometry: mesh ?? shapeGeometry(input), matrices: [identity()], material: {} }],
  };
  return inline.set(key, model, countTriangles(model) + LEAST_WEIGHT);
}

/** A box around the objects in world space, in double precision but not tight. */
export function roughBounds(objects: LoadedObject[]): Box {
  const box = emptyBox();
  for (const { model, matrix } of objects) {
    for (const { geometry, matrices } of model.parts) {
      const local = localBounds.get(geometry) ?? boxOf(geometry.positions);
      localBounds.set(geometry, local);
      for (const instance of matrices) {
        const placement = multiply(matrix, instance);
        for (const corner of boxCorners(local)) growBox(box, ...transformPoint(placement, corner));
      }
    }
  }
  return box;
}

/** The object's meshes in the scene space that starts at `origin`. */
export function placeObject({ name, input, model, matrix, texture }: LoadedObject, origin: Vec3): Mesh[] {
  const placement = [...matrix.slice(0, 12), ...subtract(column(matrix, 3), origin), 1];
  const bakeAll = () => model.parts.map((part) => bake(part, placement));
  const parts = baked.remember(`${identityOf(model)}:${placement}`, bakeAll, countTriangles(model) + LEAST_WEIGHT);
  const own = resolveMaterial(input.material ?? {}, texture);
  return parts.map((triangles, index) => ({
    name,
    format: input.model === undefined ? undefined : /\.obj$/i.test(input.model) ? "obj" : "gltf",
    labels: model.parts[index].labels,
    triangles,
    material: { ...DEFAULT_MATERIAL, ...model.parts[index].material, ...own },
    castShadow: input.castShadow ?? true,
    receiveShadow: input.receiveShadow ?? true,
  }));
}

/** Only the keys that are given, so that a model's own material shows through the rest. */
function resolveMaterial(
  { color, specular, texture: _, ...plain }: MaterialInput,
  texture?: Texture,
): Partial<Material> {
  const material: Partial<Material> = plain;
  if (texture) Object.assign(material, { texture, color: [1, 1, 1] });
  if (plain.alphaCutoff !== undefined) material.cutOutBy = undefined;
  if (color !== undefined) material.color = parseColor(color);
  if (specular !== undefined) {
    material.specular = typeof specular === "number" ? [specular, specular, specular] : parseColor(specular);
  }
  return material;
}
