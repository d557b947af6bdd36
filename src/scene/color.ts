import type { Vec3 } from "../math.js";
import type { ColorInput } from "./schema.js";

export function parseColor(color: ColorInput): Vec3 {
  if (typeof color !== "string") return color as Vec3;
  const digits = color.length === 4 ? color.replace(/\w/g, "$&$&") : color;
  return [1, 3, 5].map((at) => Number.parseInt(digits.slice(at, at + 2), 16) / 255) as Vec3;
}

/** glTF colour factors are linear; shadowgl shades in display values. */
export function linearToDisplay([r, g, b]: ArrayLike<number> & Iterable<number>): Vec3 {
  return [r, g, b].map((value) => (value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055)) as Vec3;
}
