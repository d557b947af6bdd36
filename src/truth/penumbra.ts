import { MISS } from "../scene/geometry/tracer.js";
import type { SurfacePoint } from "./surface.js";

/** Rays for each pixel of a penumbra. Their pattern is fixed, so the truth is the same on every run. */
const RAYS = 128;
/** Penumbrae are looked for at every hard edge, and at pixels this far apart. It is also the furthest that a share is interpolated. */
const STRIDE = 4;
/** Between two shares no further apart than this, on one triangle, the share is taken to be their mean. */
const SMOOTH = 16;
const UNKNOWN = -1;

/** Vogel's sunflower spiral, which covers a disc evenly. */
const SPIRAL = Array.from({ length: RAYS }, (_, index) =>
  [Math.cos, Math.sin].map((ratio) => ratio(index * 2.399963229728653) * Math.sqrt((index + 0.5) / RAYS)),
);

/** Places on the light's rim and half-way to it. If they all agree with its centre, a point is in no penumbra. */
export const DISC_PROBES = Array.from({ length: 16 }, (_, index) => {
  const [angle, radius] = index < 12 ? [(index * Math.PI) / 6, 1] : [((index + 0.5) * Math.PI) / 2, 0.5];
  return [Math.cos(angle) * radius, Math.sin(angle) * radius];
});

/**
 * The share of a light with a size that each pixel's point sees, in 255ths. Each penumbra is found by a few rays and
 * then followed from pixel to pixel, so no other pixel pays for many.
 * @param hard The shares for a light with no size.
 * @param triangles What each receiver's pixel shows, and `MISS` for any other.
 */
export function traceShares(
  hard: Uint8Array,
  triangles: Int32Array,
  width: number,
  pointAt: (pixel: number) => SurfacePoint,
): Uint8Array {
  const found = new Int16Array(hard.length).fill(UNKNOWN);
  const pending: number[] = [];
  const isPartial = (share: number) => share > 0 && share < 255;
  const neighboursOf = (pixel: number) =>
    [pixel % width > 0 ? pixel - 1 : -1, (pixel + 1) % width > 0 ? pixel + 1 : -1, pixel - width, pixel + width].filter(
      (other) => (triangles[other] ?? MISS) !== MISS,
    );
  const discAt = (pixel: number) => {
    const point = pointAt(pixel);
    point.faceDisc();
    return point;
  };

  const interpolate = (pixel: number): number | undefined => {
    const x = pixel % width;
    const [across, down] = [x, (pixel - x) / width].map((place) => (place | STRIDE) & -(place | STRIDE));
    if (Math.min(across, down) === STRIDE || (across <= down && x + across >= width)) return undefined;
    const step = across <= down ? across : down * width;
    if (triangles[pixel - step] !== triangles[pixel] || triangles[pixel + step] !== triangles[pixel]) return undefined;
    const [a, b] = [shareAt(pixel - step), shareAt(pixel + step)];
    return isPartial(a) && isPartial(b) && Math.abs(a - b) <= SMOOTH ? Math.round((a + b) / 2) : undefined;
  };
  const trace = (pixel: number) => {
    const point = discAt(pixel);
    let seen = 0;
    for (const [x, y] of SPIRAL) if (point.blockerAt(x, y) === MISS) seen++;
    return Math.round((255 * seen) / RAYS);
  };
  const shareAt = (pixel: number): number => {
    if (found[pixel] !== UNKNOWN) return found[pixel];
    found[pixel] = interpolate(pixel) ?? trace(pixel);
    if (found[pixel] !== hard[pixel]) pending.push(pixel);
    return found[pixel];
  };

  for (let pixel = 0; pixel < hard.length; pixel++) {
    if (triangles[pixel] === MISS || found[pixel] !== UNKNOWN) continue;
    const own = hard[pixel];
    const isAtEdge =
      hard[pixel - 1] !== own || hard[pixel + 1] !== own || hard[pixel - width] !== own || hard[pixel + width] !== own;
    if (!isAtEdge && ((pixel % width) % STRIDE > 0 || Math.floor(pixel / width) % STRIDE > 0)) continue;
    const point = discAt(pixel);
    if (DISC_PROBES.every(([x, y]) => (point.blockerAt(x, y) === MISS) === own > 0)) continue;
    shareAt(pixel);
    while (pending.length > 0) for (const other of neighboursOf(pending.pop() as number)) shareAt(other);
  }
  return hard.map((share, pixel) => (found[pixel] === UNKNOWN ? share : found[pixel]));
}
