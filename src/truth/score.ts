import { InputError } from "../errors.js";
import { type Image, toLevels } from "../image/image.js";
import { filterRadius } from "../scene/sampling.js";
import type { Scene } from "../scene/types.js";
import { EdgeFinder } from "./edges.js";
import { LIT, SCORED, type Truth, traceTruth } from "./truth.js";

/** Shares, in 0..1, of the `scored` pixels: those that show a receiver facing the light, inside a spot's cone. */
export interface Score {
  scored: number;
  /** Shadowed though the ray reaches the light. */
  falseShadow: number;
  /** Lit though it does not. */
  falseLight: number;
  /** `falseShadow + falseLight`, which is also `acne + leak + aliasing`. */
  error: number;
  acne: number;
  leak: number;
  /** Wrong within a texel, plus the filter's radius, of a true edge. */
  aliasing: number;
}

/** What is wrong with a pixel. */
export const FAULT = { none: 0, acne: 1, leak: 2, aliasing: 3 } as const;

export interface Verdict {
  score: Score;
  /** A `FAULT` for each pixel, top row first. */
  faults: Uint8Array;
}

const edgeFinders = new WeakMap<Truth, { key: string; finder: EdgeFinder }>();

function edgesOf(scene: Scene, truth: Truth): EdgeFinder {
  const key = JSON.stringify([scene.light.faces, scene.shadow.mapSize, filterRadius(scene.shadow.filter)]);
  const last = edgeFinders.get(truth);
  if (last?.key === key) return last.finder;
  const finder = new EdgeFinder(scene, truth);
  edgeFinders.set(truth, { key, finder });
  return finder;
}

/** Scores a shadow mask, ours or another engine's, against the ray-traced truth. 128 or more counts as lit. */
export function scoreMask(scene: Scene, mask: Image): Verdict {
  if (mask.width !== scene.width || mask.height !== scene.height) {
    throw new InputError(
      `the mask is ${mask.width}x${mask.height}, but the scene's size is ${scene.width}x${scene.height}`,
    );
  }
  const isPlain = mask.channels === 1 && mask.bits === 8 && !mask.palette;
  const levels = isPlain ? mask.data : new Uint8Array(toLevels(mask).map((level) => level >> 8));
  const truth = traceTruth(scene);
  const { states, scored } = truth;
  const edges = edgesOf(scene, truth);

  const faults = new Uint8Array(states.length);
  const counts = [0, 0, 0, 0];
  let falseShadow = 0;
  for (let pixel = 0; pixel < states.length; pixel++) {
    const state = states[pixel];
    if (!(state & SCORED) || (state & LIT) === levels[pixel] >> 7) continue;
    faults[pixel] = edges.isNearEdge(pixel) ? FAULT.aliasing : state & LIT ? FAULT.acne : FAULT.leak;
    counts[faults[pixel]]++;
    falseShadow += state & LIT;
  }

  const [, acne, leak, aliasing] = counts;
  const wrong = acne + leak + aliasing;
  const share = (count: number) => count / (scored || 1);
  const shares = { falseShadow: share(falseShadow), falseLight: share(wrong - falseShadow), error: share(wrong) };
  return { score: { scored, ...shares, acne: share(acne), leak: share(leak), aliasing: share(aliasing) }, faults };
}

/** Only the two kinds of wrong pixel, as shares. It is much faster than `scoreMask`, which also sorts out aliasing. */
export function countWrong(
  { states, scored }: Truth,
  { data }: Image,
): Pick<Score, "falseShadow" | "falseLight" | "error"> {
  // Indexed by the state and the mask's top bit together.
  const counts = new Uint32Array(8);
  for (let pixel = 0; pixel < states.length; pixel++) counts[states[pixel] * 2 + (data[pixel] >> 7)]++;
  const [falseShadow, falseLight] = [counts[(SCORED | LIT) * 2], counts[SCORED * 2 + 1]];
  const total = scored || 1;
  return {
    falseShadow: falseShadow / total,
    falseLight: falseLight / total,
    error: (falseShadow + falseLight) / total,
  };
}
