import path from "node:path";
import { readInput } from "../../files.js";
import type { Vec3 } from "../../math.js";
import type { Model } from "../../scene/geometry/types.js";
import type { Material, Texture } from "../../scene/types.js";
import { hasAlpha } from "../../scene/types.js";
import { decodeText, resolveReference } from "../text.js";
import { findIgnoringCase, readTexture } from "./texture.js";

export interface MtlEntry {
  color?: Vec3;
  image?: string;
  /** The image of `map_d`, which cuts the surface out. */
  maskImage?: string;
}

/** Options such as `-s 1 1 1` that may stand before a map's file name. */
const MAP_OPTIONS = /^(-\w+(\s+(-?[\d.]+(?=\s)|on\b|off\b|[rgbmlz](?=\s)))+\s+)+/;

export function readMtl(file: string, entries: Map<string, MtlEntry>): void {
  const folder = path.dirname(file);
  const imagePath = (text: string) =>
    findIgnoringCase(resolveReference(text.replace(MAP_OPTIONS, "").replace(/^"|"$/g, ""), folder));
  let entry: MtlEntry = {};
  for (const line of decodeText(readInput(file)).split("\n")) {
    const [, word = "", rest = ""] = /^\s*(\S+)\s*(.*?)\s*$/.exec(line) ?? [];
    const keyword = word.toLowerCase();
    if (keyword === "newmtl") {
      entry = {};
      entries.set(rest, entry);
    } else if (keyword === "kd") {
      const [r, g = r, b = r] = rest
        .replace(/\s*#.*/, "")
        .split(/\s+/)
        .map(Number);
      if (Number.isFinite(r + g + b)) entry.color = [r, g, b];
    } else if (keyword === "map_kd" && rest) entry.image = imagePath(rest);
    else if (keyword === "map_d" && rest) entry.maskImage = imagePath(rest);
  }
}

export async function mtlMaterial(
  { color, image, maskImage }: MtlEntry,
  model: Model,
  images: Map<string, Texture | undefined>,
) {
  const load = async (file?: string) => {
    if (file && !images.has(file)) {
      model.files.push(file);
      images.set(file, await readTexture(file, model.warnings));
    }
    return file ? images.get(file) : undefined;
  };
  const [texture, mask] = [await load(image), await load(maskImage)];
  const material: Partial<Material> = texture ? { texture, color: [1, 1, 1] } : color ? { color } : {};
  if (!mask) return material;
  const cutOutBy = { mode: hasAlpha(mask) ? "map_d alpha" : "map_d", opacity: 1 } as const;
  return { ...material, texture: mask === texture ? texture : withMask(texture, mask), alphaCutoff: 0.5, cutOutBy };
}

/** The texture at the mask's size, with the mask's alpha, or its grey if it is opaque. */
function withMask(texture: Texture | undefined, mask: Texture): Texture {
  const channel = hasAlpha(mask) ? 0 : -3;
  const data = mask.data.map((_, i) => {
    if (i % 4 === 3) return mask.data[i + channel];
    if (!texture) return 255;
    const x = Math.floor((((i >> 2) % mask.width) * texture.width) / mask.width);
    const y = Math.floor((Math.floor((i >> 2) / mask.width) * texture.height) / mask.height);
    return texture.data[(y * texture.width + x) * 4 + (i % 4)];
  });
  return { ...mask, data };
}
