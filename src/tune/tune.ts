import path from "node:path";
import { InputError } from "../errors.js";
import { describeCase, writePictures } from "../harness/jobs/case.js";
import { sheetCell } from "../harness/jobs/compare.js";
import type { Workbench } from "../harness/pool/protocol.js";
import { writePng } from "../image/png-write.js";
import { largest, mean } from "../math.js";
import { contactSheet, type SheetCell } from "../report/contact-sheet.js";
import type { CaseSpec } from "../scene/file/cases.js";
import type { Assignment } from "../scene/file/overrides.js";
import type { Scene } from "../scene/types.js";
import { errorsImage } from "../truth/errors-image.js";
import { type Found, GridSearch } from "./search.js";
import { buildSpace, type Space } from "./space.js";
import { threeConstraints, threeDefaults, toThreeSettings } from "./three.js";
import { Trials } from "./trials.js";
import type { Engine, GoodRange, TunedCase, TuneOutcome, Tuning } from "./types.js";

export interface TuneJob {
  specs: CaseSpec[];
  out: string;
  engine: Engine;
  search: string[];
  maxError?: number;
  /** Try the whole grid: the yardstick for the search. */
  exhaustive?: boolean;
}

interface Attempt {
  space: Space;
  found: Found;
  values: Assignment[];
  error: number;
  runnerUp?: Tuning["runnerUp"];
}

const MAP_SIZES = [16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192];
const TRADE_OFF_POINTS = 8;

/** The worst case decides, and the mean breaks its ties. */
const costOf = (errors: number[]) => largest(errors) + 0.05 * mean(errors);

export async function tuneCases(job: TuneJob, workbench: Workbench): Promise<TuneOutcome> {
  const trials = new Trials(job.specs, job.engine, workbench.renderer());
  const originals = await trials.scenes([]);
  if (originals.every((scene) => trials.truthOf(scene).scored === 0)) {
    throw new InputError("there is nothing to tune: the camera sees no receiver that faces the light");
  }
  if (
    job.engine === "three" &&
    new Set(originals.map(({ light, shadow }) => `${light.type} ${shadow.mapSize}`)).size > 1
  ) {
    throw new InputError(
      "one setting for three.js needs the same type of light and size of map in every case; choose one with --variant",
    );
  }
  const { attempt, mapSize } =
    job.maxError === undefined
      ? { attempt: await search(job, trials, []), mapSize: undefined }
      : await findMapSize(job, trials, originals[0]);
  const { renders } = trials;

  const befores =
    job.engine === "three" ? await trials.scenes(threeDefaults(job.specs[0].input, originals[0])) : originals;
  const afters = await trials.scenes(attempt.values);
  const cell = (title: string, scene: Scene) => sheetCell(title, trials.asDrawn(scene), workbench);
  const cases: TunedCase[] = [];
  let worst: { index: number; cells: SheetCell[] } | undefined;
  for (const [index, spec] of job.specs.entries()) {
    const cells = [
      cell(job.engine === "three" ? "before (three.js's defaults)" : "before", befores[index]),
      cell("after", afters[index]),
    ];
    const [before, { frame, verdict }] = cells;
    const files = await writePictures(job.out, `${spec.name}.tuned`, { frame, errors: errorsImage(frame, verdict) });
    cases.push({ ...describeCase(spec, afters[index]), files, score: verdict.score, before: before.verdict.score });
    if (!worst || verdict.score.error > worst.cells[1].verdict.score.error) worst = { index, cells };
  }
  const { index, cells } = worst as NonNullable<typeof worst>;
  const picture = path.join(job.out, "tune.png");
  await writePng(picture, contactSheet(`${cases[index].name}${cases.length > 1 ? " (the worst case)" : ""}`, cells));

  const constraints = job.engine === "three" ? threeConstraints(job.specs[0].input) : [];
  const tuning: Tuning = {
    settings: Object.fromEntries([...constraints, ...attempt.values]),
    ranges: rangesOf(attempt),
    worst: cases[index].name,
    errorBefore: largest(cases.map(({ before }) => before.error)),
    errorAfter: cells[1].verdict.score.error,
    runnerUp: attempt.runnerUp,
    mapSize,
    renders,
    gridRenders: attempt.space.axes.reduce((count, { size }) => count * size, job.specs.length),
    tradeOff: await tradeOff(attempt, async (values) => cell("", (await trials.scenes(values))[index])),
    picture,
  };
  return {
    cases,
    tuning,
    ...(job.engine === "three" && { three: toThreeSettings(afters[0]), predicted: cases[index].score }),
  };
}

async function search(job: TuneJob, trials: Trials, base: Assignment[]): Promise<Attempt> {
  const space = await buildSpace(trials, job.search, base);
  const dimensions = job.exhaustive ? space.axes.map((axis) => ({ ...axis, kind: "branch" as const })) : space.axes;
  const found = await new GridSearch(dimensions, async (point) =>
    costOf(await trials.errors(space.valuesAt(point))),
  ).run();
  const values = space.valuesAt(found.point);
  const attempt = { space, found, values, error: largest(await trials.errors(values)) };
  if (job.engine === "three" || job.search.length > 0) return attempt;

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
  job: TuneJob,
  trials: Trials,
  { light, shadow }: Scene,
): Promise<{ attempt: Attempt; mapSize: number | null }> {
  const sizes = MAP_SIZES.filter((size) => light.type !== "point" || size <= 4096);
  const tryAt = (at: number) => search(job, trials, [["shadow.mapSize", sizes[at]]]);
  const isEnough = ({ error }: Attempt) => error <= (job.maxError as number);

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
function shownValue({ space, found }: Attempt, axis: number, index: number): number {
  const value = space.valueAt(found.point.with(axis, index), axis) as number;
  return space.axes[axis].name === "bias" ? 0 - value : value;
}

function rangesOf(attempt: Attempt): GoodRange[] {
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

async function tradeOff(
  attempt: Attempt,
  measure: (values: Assignment[]) => Promise<SheetCell>,
): Promise<Tuning["tradeOff"]> {
  const { space, found } = attempt;
  const curves: Tuning["tradeOff"] = [];
  for (const [axis, { name, size }] of [...space.axes.entries()]
    .filter(([, { kind }]) => kind === "ordered")
    .slice(0, 2)) {
    const spread = Array.from({ length: TRADE_OFF_POINTS }, (_, step) =>
      Math.round((step * (size - 1)) / (TRADE_OFF_POINTS - 1)),
    );
    const points = [];
    for (const index of [...new Set([...spread, found.point[axis]])]) {
      const { verdict } = await measure(space.valuesAt(found.point.with(axis, index)));
      points.push({ value: shownValue(attempt, axis, index), score: verdict.score });
    }
    curves.push({ name, points: points.sort((a, b) => a.value - b.value) });
  }
  return curves;
}
