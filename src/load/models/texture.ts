import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { InputError, messageOf } from "../../errors.js";
import { displayPath, readInput } from "../../files.js";
import { toRgba } from "../../image/image.js";
import { decodePng, isPng } from "../../image/png-read.js";
import { checkLimit, LIMITS } from "../../limits.js";
import type { Texture } from "../../scene/types.js";

export const CHECKER: Texture = {
  width: 8,
  height: 8,
  data: Uint8Array.from({ length: 256 }, (_, i) => (i % 4 === 3 || ((i >> 2) + (i >> 5)) % 2 === 0 ? 255 : 204)),
  wrap: ["repeat", "repeat"],
  nearest: true,
};

/** The file, or the one that differs from it only in letter case, as in models made on Windows. */
export function findIgnoringCase(file: string): string {
  const folder = path.dirname(file);
  if (existsSync(file) || folder === file) return file;
  try {
    const parent = findIgnoringCase(folder);
    const fold = (name: string) => name.normalize().toLowerCase();
    const match = readdirSync(parent).find((name) => fold(name) === fold(path.basename(file)));
    return match ? path.join(parent, match) : file;
  } catch {
    return file;
  }
}

/** Reads an image as a texture. One that is missing is a warning, as the shadow can do without it. */
export async function readTexture(file: string, warnings: string[]): Promise<Texture | undefined> {
  const found = findIgnoringCase(file);
  if (existsSync(found)) return decodeTexture(readInput(found), displayPath(found), warnings);
  warnings.push(`the texture ${displayPath(file)} is missing; drawing without it`);
  return undefined;
}

export async function decodeTexture(data: Uint8Array, label: string, warnings: string[]): Promise<Texture | undefined> {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  const isJpeg = bytes[0] === 0xff && bytes[1] === 0xd8;
  if (!isJpeg && !isPng(bytes)) {
    warnings.push(`the texture ${label} is neither PNG nor JPEG; drawing without it, and without any cut-out in it`);
    return undefined;
  }
  const image = isJpeg ? await decodeJpeg(bytes, label) : toRgba(await decodePng(bytes, label));
  return { width: image.width, height: image.height, data: image.data, wrap: ["repeat", "repeat"], nearest: false };
}

async function decodeJpeg(bytes: Buffer, label: string): Promise<Pick<Texture, "width" | "height" | "data">> {
  // Walk the segments to the frame header, to refuse an oversized image before it is allocated.
  for (let at = 2; at + 9 < bytes.length && bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    if (bytes[at + 1] < 0xc0 || bytes[at + 1] > 0xc2) continue;
    checkLimit("imageSide", Math.max(bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7)), `a side of ${label}`);
    break;
  }
  const { default: jpeg } = await import("jpeg-js");
  try {
    return jpeg.decode(bytes, {
      useTArray: true,
      maxResolutionInMP: LIMITS.imageSide ** 2 / 1e6 + 1,
      maxMemoryUsageInMB: 4096,
    });
  } catch (error) {
    throw new InputError(`${label} is not a readable JPEG: ${messageOf(error)}`);
  }
}

/**
 * The material keys that cut a surface where `opacity` × the texture's alpha is below `cutoff`.
 * Returns nothing when that cuts the whole surface away.
 */
export function cutOut(cutoff: number, opacity: number): { alphaCutoff: number } | undefined {
  return opacity < cutoff ? undefined : { alphaCutoff: cutoff && cutoff / opacity };
}

/** In the warning for a material that is cut away whole. */
export const LEFT_OUT = "is transparent all over, so it is left out and casts no shadow";
