import { parseColorText } from "../css-color.js";
import type { Animation } from "../schema.js";
import type { Json } from "./json.js";

type Keyframe = Animation["tracks"][string][number];

const asNumbers = (key: Keyframe, path: string) =>
  (typeof key === "string" && (key[0] === "#" || /(color|specular|background)$/.test(path)) && parseColorText(key)) ||
  key;

/** A track's value at a frame. The first and last frames sit on the first and last keys. */
export function sampleTrack(path: string, keys: Keyframe[], frame: number, frames: number): Json {
  const position = frames > 1 ? (frame * (keys.length - 1)) / (frames - 1) : 0;
  const index = Math.floor(position);
  const share = position - index;
  if (share === 0) return keys[index];

  const [from, to] = [asNumbers(keys[index], path), asNumbers(keys[index + 1], path)];
  const blend = (a: number, b: number) => a + (b - a) * share;
  if (typeof from === "number" && typeof to === "number") return blend(from, to);
  if (Array.isArray(from) && Array.isArray(to)) return from.map((value, axis) => blend(value, to[axis]));
  // Words and switches hold until the next key.
  return keys[index];
}
