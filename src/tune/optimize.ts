import { largest, mean } from "../math.js";
import type { Json } from "../scene/input/json.js";
import type { Assignment } from "../scene/input/overrides.js";
import type { Scene } from "../scene/types.js";
import { type Found, GridSearch } from "./search.js";
import { buildSpace, type Space } from "./space.js";
import type { Trials } from "./trials.js";

export interface Goal {
  search: string[];
  maxError?: number;
  /** Try the whole grid: the yardstick for the search. */
  exhaustive?: boolean;
}

/** The values between which a setting is as good as the chosen one, the others held. */
export interface GoodRange {
  name: string;
  value: number;
  low: number;
  high: number;
}

export interface Attempt {
  space: Space;
  found: Found;
  values: Assignment[];
  error: number;
  runnerUp?: { settings: Record<string, Json>; error: number };
}

const MAP_SIZES = [16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192];

/** The worst case decides, and the mean breaks its ties. */
const costOf = (errors: number[]) => largest(errors) + 0.05 * mean(errors);

/** Finds the best settings and, given `maxError`, the smallest map that meets it. */
export async function optimize(goal: Goal, trials: Trials): Promise<{ attempt: Attempt; mapSize?: number | null }> {
  if (goal.maxError === undefined) return { attempt: await search(goal, trials, []) };
  return findMapSize(goal, trials, (await trials.scenes([]))[0]);
}

async function search(goal: Goal, trials: Trials, base: Assignment[]): Promise<Attempt> {
  const space = await buildSpace(trials, goal.search, base);
  trials.gridRenders += space.axes.reduce((count, { size }) => count * size, trials.specs.length);
  const dimensions = goal.exhaustive ? space.axes.map((axis) => ({ ...axis, kind: "branch" as const })) : space.axes;
  const found = await new GridSearch(dimensions, async (point) =>
    costOf(await trials.errors(space.valuesAt(point))),
  ).run();
  const values = space.valuesAt(found.point);
  const attempt = { space, found, values, error: largest(await trials.errors(values)) };
  if (trials.engine === "three" || goal.search.length > 0) return attempt;

  // Tuning must never make a scene worse: its own bias, often `auto`, may beat any numbers.
  let best: Attempt = attempt;
  for (const kept of [values.filter(([key]) => !/^shadow\.(bias|cull)/.test(key)), base]) {
    const error = largest(await trials.errors(kept));
    if (error < best.error)
      best = {
        ...attempt,
        values: kept,
        error,
        runnerUp: { settings: Object.fromEntries(values), error: attempt.error },
      };
  }
  return best;
}

/** Goes down from the scene's own size while the error stays within bounds, or up until it is. */
async function findMapSize(
  goal: Goal,
  trials: Trials,
  { light, shadow }: Scene,
): Promise<{ attempt: Attempt; mapSize: number | null }> {
  const sizes = MAP_SIZES.filter((size) => light.type !== "point" || size <= 4096);
  const tryAt = (at: number) => search(goal, trials, [["shadow.mapSize", sizes[at]]]);
  const isEnough = ({ error }: Attempt) => error <= (goal.maxError as number);

  let at = Math.max(
    0,
    sizes.findLastIndex((size) => size <= Math.min(shadow.mapSize, 1024)),
  );
  let attempt = await tryAt(at);
  while (isEnough(attempt) && at > 0) {
    const smaller = await tryAt(at - 1);
    if (!isEnough(smaller)) break;
    [attempt, at] = [smaller, at - 1];
  }
  while (!isEnough(attempt) && at < sizes.length - 1) attempt = await tryAt(++at);
  return { attempt, mapSize: isEnough(attempt) ? sizes[at] : null };
}

/** three.js's `bias` has the opposite sign to the constant that stands for it. */
export function shownValue({ space, found }: Attempt, axis: number, index: number): number {
  const value = space.valueAt(found.point.with(axis, index), axis) as number;
  return space.axes[axis].name === "bias" ? 0 - value : value;
}

export function rangesOf(attempt: Attempt): GoodRange[] {
  return attempt.space.axes.flatMap(({ name }, axis) => {
    const ends = attempt.found.ranges[axis]?.map((index) => shownValue(attempt, axis, index));
    return ends
      ? {
          name,
          value: shownValue(attempt, axis, attempt.found.point[axis]),
          low: Math.min(...ends),
          high: Math.max(...ends),
        }
      : [];
  });
}
