import { parseColor } from "../color.js";
import type { Animation } from "../schema.js";
import type { Json } from "./json.js";

type Keyframe = Animation["tracks"][string][number];

const asNumbers = (key: Keyframe) =>
  typeof key === "string" && /^#([0-9a-f]{3}){1,2}$/i.test(key) ? parseColor(key) : key;

/** A track's value at a frame. The first and last frames sit on the first and last keys. */
export function sampleTrack(keys: Keyframe[], frame: number, frames: number): Json {
  const position = frames > 1 ? (frame * (keys.length - 1)) / (frames - 1) : 0;
  const index = Math.floor(position);
  const share = position - index;
  if (share === 0) return keys[index];

  const [from, to] = [asNumbers(keys[index]), asNumbers(keys[index + 1])];
  const blend = (a: number, b: number) => a + (b - a) * share;
  if (typeof from === "number" && typeof to === "number") return blend(from, to);
  if (Array.isArray(from) && Array.isArray(to)) return from.map((value, axis) => blend(value, to[axis]));
  // Words and switches hold until the next key.
  return keys[index];
}
