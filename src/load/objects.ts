import { CaseCache } from "../cache.js";
import { blaming } from "../errors.js";
import { fileStamp } from "../files.js";
import { checkLimit } from "../limits.js";
import { objectMatrix } from "../scene/geometry/bake.js";
import { shapeTriangleCount } from "../scene/geometry/shapes.js";
import type { Model } from "../scene/geometry/types.js";
import type { LoadedObject } from "../scene/objects.js";
import { countTriangles, inlineModel, LEAST_WEIGHT } from "../scene/objects.js";
import type { ObjectInput } from "../scene/schema.js";
import type { Texture } from "../scene/types.js";
import { CHECKER, readTexture } from "./models/texture.js";

const models = new CaseCache<string, { model: Model; stamp: string }>(200_000);

const textures = new CaseCache<string, { texture?: Texture; warnings: string[] }>(2);

const stampOf = (model: Model) => model.files.map(fileStamp).join();

export function endLoadingCase(): void {
  models.endCase();
  textures.endCase();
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
  const { model: file } = input;
  if (file === undefined) return inlineModel(input);
  const known = models.get(file);
  if (known && known.stamp === stampOf(known.model)) return known.model;

  const model = await (await import("./models/read.js")).readModel(file);
  // A model's textures can outweigh its triangles many times.
  const texels = model.parts.reduce((sum, { material }) => sum + (material.texture?.data.length ?? 0), 0);
  return models.set(file, { model, stamp: stampOf(model) }, countTriangles(model) + texels / 200 + LEAST_WEIGHT).model;
}

async function loadTexture(file?: string): Promise<{ texture?: Texture; warnings: string[] }> {
  if (file === undefined || file === "checker") return { texture: file && CHECKER, warnings: [] };
  const key = `${file}:${fileStamp(file)}`;
  const warnings: string[] = [];
  return textures.get(key) ?? textures.set(key, { texture: await readTexture(file, warnings), warnings });
}
