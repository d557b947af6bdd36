import type { EdgeFinder } from "./edges.js";
import type { Truth } from "./truth.js";
import { LIT, SCORED } from "./truth.js";

/** The two sides of a blurred edge reach about as far, unless the shadow is too narrow to hold its side. */
const LOPSIDED = 3;
const FEWEST_GREYS = 10;
/** In texels. Greys that reach further on both sides, and unevenly, are more likely faults than a filter. */
const WIDEST_USUAL = 8;

/** The grey pixels that lie further than `reach` texels from any true edge. */
export function greysBeyond({ states }: Truth, levels: Uint8Array, edges: EdgeFinder, reach: number) {
  const greys: { pixel: number; distance: number }[] = [];
  for (let pixel = 0; pixel < states.length; pixel++) {
    if (!(states[pixel] & SCORED) || levels[pixel] === 0 || levels[pixel] === 255) continue;
    const distance = edges.leastDistance(pixel);
    if (distance > reach + 1) greys.push({ pixel, distance });
  }
  return greys;
}

/**
 * How far a mask's soft edges reach, in texels, where its shader cannot be asked; 0 unless that is clearly more than
 * `stated`. Blur greys both sides of an edge and then ends. Acne greys only the lit side, and a leak only the dark.
 */
export function estimateBlur(truth: Truth, levels: Uint8Array, edges: EdgeFinder, stated: number): number {
  const [dark, lit] = distancesOfGreys(truth, levels, edges, stated);
  if (Math.min(dark.length, lit.length) < Math.max(FEWEST_GREYS, (dark.length + lit.length) / 20)) return 0;
  const ends = [dark, lit].map(endOf);
  const clean = levels.reduce(
    (sum, level, pixel) => sum + Number(level === 255 && truth.states[pixel] === (SCORED | LIT)),
    0,
  );
  if (Math.max(...ends) > LOPSIDED * Math.min(...ends) || clean < lit.length) return 0;
  return Math.ceil(Math.max(...ends) * 1.2) + 2;
}

/**
 * How far a filter that nobody has stated reaches at the least. Acne or a leak may grey one side of the edges much
 * further, so the other side tells.
 */
export function leastBlur(truth: Truth, levels: Uint8Array, edges: EdgeFinder): number {
  const sides = distancesOfGreys(truth, levels, edges, -Infinity);
  if (sides.some(({ length }) => length < FEWEST_GREYS)) return 0;
  return Math.min(Math.ceil(Math.min(...sides.map(endOf))) + 1, WIDEST_USUAL);
}

/** For the greys in true shadow, and for those in true light: how far each is from an edge, in order. */
function distancesOfGreys(truth: Truth, levels: Uint8Array, edges: EdgeFinder, reach: number): Float64Array[] {
  const greys = greysBeyond(truth, levels, edges, reach);
  return [0, LIT].map((side) =>
    Float64Array.from(
      greys.filter(({ pixel }) => (truth.states[pixel] & LIT) === side),
      ({ distance }) => distance,
    ).sort(),
  );
}

const endOf = (distances: Float64Array) => distances[Math.floor(distances.length * 0.98)];
