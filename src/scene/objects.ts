import { CaseCache, identityOf } from "../cache.js";
import { blaming } from "../errors.js";
import { fileStamp } from "../files.js";
import { checkLimit } from "../limits.js";
import { type Box, boxCorners, boxOf, emptyBox, growBox, subtract, type Vec3 } from "../math.js";
import { parseColor } from "./color.js";
import { bake, column, multiply, objectMatrix, transformPoint } from "./geometry/bake.js";
import { shapeGeometry, shapeTriangleCount } from "./geometry/shapes.js";
import { emptyModel, type Geometry, identity, type Matrix, type Model, triangleCount } from "./geometry/types.js";
import { CHECKER, readTexture } from "./models/texture.js";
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

const DEFAULT_MATERIAL: Material = {
  color: [0.8, 0.8, 0.8],
  shading: "lambert",
  specular: [0.5, 0.5, 0.5],
  shininess: 32,
  side: "double",
  alphaCutoff: 0,
};

/** Weights are in triangles, and a small entry counts as this many. */
const LEAST_WEIGHT = 500;
const models = new CaseCache<string, { model: Model; stamp: string }>(200_000);
const baked = new CaseCache<string, Triangles[]>(100_000);
const textures = new CaseCache<string, { texture?: Texture; warnings: string[] }>(2);
const localBounds = new WeakMap<Geometry, Box>();

const countTriangles = (model: Model) => model.parts.reduce((sum, part) => sum + triangleCount(part), 0);
const stampOf = (model: Model) => model.files.map(fileStamp).join();

export function endObjectsCase(): void {
  for (const cache of [models, baked, textures]) cache.endCase();
}

export async function loadObjects(inputs: ObjectInput[]): Promise<LoadedObject[]> {
  let triangles = 0;
  const count = (more: number) => {
    triangles += more;
    checkLimit("triangles", triangles, "the number of triangles in the scene");
  };
  for (const [index, input] of inputs.entries()) {
    if (input.shape) blaming(["objects", index], () => count(shapeTriangleCount(input)));
  }

  const objects: LoadedObject[] = [];
  for (const [index, input] of inputs.entries()) {
    const model = await blaming(input.model ? ["objects", index, "model"] : ["objects", index], async () => {
      const loaded = await loadModel(input);
      if (!input.shape) count(countTriangles(loaded));
      return loaded;
    });
    const image = await blaming(["objects", index, "material", "texture"], () => loadTexture(input.material?.texture));
    const name = input.name ?? input.shape ?? `object ${index}`;
    const warnings = [...model.warnings, ...image.warnings];
    if (image.texture && model.parts.some((part) => !part.geometry.uvs)) {
      warnings.push(`${name} has no texture coordinates, so its texture shows as one colour`);
    }
    objects.push({ name, input, model, matrix: objectMatrix(input), texture: image.texture, warnings });
  }
  return objects;
}

async function loadModel(input: ObjectInput): Promise<Model> {
  const { model: file, mesh, shape, size, radius, height, tube, segments } = input;
  const key = file ?? JSON.stringify([mesh, shape, size, radius, height, tube, segments]);
  const known = models.get(key);
  if (known && known.stamp === stampOf(known.model)) return known.model;

  const model = file
    ? await (await import("./models/read.js")).readModel(file)
    : { ...emptyModel(), parts: [{ geometry: mesh ?? shapeGeometry(input), matrices: [identity()], material: {} }] };
  // A model's textures can outweigh its triangles many times.
  const texels = model.parts.reduce((sum, { material }) => sum + (material.texture?.data.length ?? 0), 0);
  return models.set(key, { model, stamp: stampOf(model) }, countTriangles(model) + texels / 200 + LEAST_WEIGHT).model;
}

async function loadTexture(file?: string): Promise<{ texture?: Texture; warnings: string[] }> {
  if (file === undefined || file === "checker") return { texture: file && CHECKER, warnings: [] };
  const key = `${file}:${fileStamp(file)}`;
  const warnings: string[] = [];
  return textures.get(key) ?? textures.set(key, { texture: await readTexture(file, warnings), warnings });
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
  if (color !== undefined) material.color = parseColor(color);
  if (specular !== undefined) {
    material.specular = typeof specular === "number" ? [specular, specular, specular] : parseColor(specular);
  }
  return material;
}
