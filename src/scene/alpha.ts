import type { Texture, Wrap } from "./types.js";

function wrapIndex(index: number, size: number, wrap: Wrap): number {
  if (wrap === "clamp") return Math.min(Math.max(index, 0), size - 1);
  const period = wrap === "mirror" ? size * 2 : size;
  const inPeriod = ((index % period) + period) % period;
  return inPeriod < size ? inPeriod : period - 1 - inPeriod;
}

/** A texture's alpha in 0..1, filtered as the OpenGL ES specification says. */
export function sampleAlpha({ width, height, data, wrap, nearest }: Texture, u: number, v: number): number {
  const at = (x: number, y: number) =>
    data[(wrapIndex(y, height, wrap[1]) * width + wrapIndex(x, width, wrap[0])) * 4 + 3] / 255;
  if (nearest) return at(Math.floor(u * width), Math.floor(v * height));
  const [x, y] = [Math.floor(u * width - 0.5), Math.floor(v * height - 0.5)];
  const [right, down] = [u * width - 0.5 - x, v * height - 0.5 - y];
  const row = (index: number) => at(x, index) + (at(x + 1, index) - at(x, index)) * right;
  const top = row(y);
  return top + (row(y + 1) - top) * down;
}
