import path from "node:path";
import { InputError } from "../../errors.js";
import { writePictures, writePng } from "../../image/png-write.js";
import type { CaseSpec } from "../../load/cases.js";
import { largest } from "../../math.js";
import { contactSheet, type SheetCell } from "../../report/contact-sheet.js";
import type { Assignment } from "../../scene/input/overrides.js";
import { ignoredBiasWarning } from "../../scene/shadow.js";
import type { Scene } from "../../scene/types.js";
import { whyNothingIsScored } from "../../truth/diagnose.js";
import { errorsImage } from "../../truth/errors-image.js";
import { type Attempt, type Goal, optimize, rangesOf, shownValue } from "../../tune/optimize.js";
import { threeConstraints, threeDefaults, toThreeSettings } from "../../tune/three.js";
import type { Engine } from "../../tune/trials.js";
import { Trials } from "../../tune/trials.js";
import { sheetCell } from "../compare/job.js";
import { describeCase } from "../shared/case.js";
import { drawingOf } from "../shared/rendered.js";
import type { Workbench } from "../shared/workbench.js";
import type { TunedCase, TuneOutcome, Tuning } from "./result.js";

export interface TuneJob extends Goal {
  specs: CaseSpec[];
  out: string;
  engine: Engine;
}

const TRADE_OFF_POINTS = 8;

export async function tuneCases(job: TuneJob, workbench: Workbench): Promise<TuneOutcome> {
  const trials = new Trials(job.specs, job.engine, workbench.renderer());
  const originals = await trials.scenes([]);
  if (originals.every((scene) => trials.truthOf(scene).scored === 0)) {
    throw new InputError(whyNothingIsScored(originals[0]));
  }
  if (
    job.engine === "three" &&
    new Set(originals.map(({ light, shadow }) => `${light.type} ${shadow.mapSize}`)).size > 1
  ) {
    throw new InputError(
      "one setting for three.js needs the same type of light and size of map in every case; choose one with --variant",
    );
  }
  const { attempt, mapSize } = await optimize(job, trials);
  const { renders, gridRenders } = trials;

  const befores =
    job.engine === "three" ? await trials.scenes(threeDefaults(job.specs[0].input, originals[0])) : originals;
  const afters = await trials.scenes(attempt.values);
  const cell = (title: string, scene: Scene) => sheetCell(title, drawingOf(trials.asDrawn(scene), workbench.renderer));
  const cases: TunedCase[] = [];
  let worst: { index: number; cells: SheetCell[] } | undefined;
  for (const [index, spec] of job.specs.entries()) {
    const cells = [
      await cell(job.engine === "three" ? "before (three.js's defaults)" : "before", befores[index]),
      await cell("after", afters[index]),
    ];
    const [before, { frame, verdict }] = cells;
    const files = await writePictures(job.out, `${spec.name}.tuned`, { frame, errors: errorsImage(frame, verdict) });
    const { shadow, warnings: own } = afters[index];
    const warnings = [...own, ...(attempt.space.axes.some(({ part }) => part) ? ignoredBiasWarning(shadow) : [])];
    cases.push({
      ...describeCase(spec, afters[index]),
      warnings,
      files,
      score: verdict.score,
      before: before.verdict.score,
    });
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
    gridRenders,
    tradeOff: await tradeOff(attempt, async (values) => cell("", (await trials.scenes(values))[index])),
    picture,
  };
  return {
    cases,
    tuning,
    ...(job.engine === "three" && { three: toThreeSettings(afters[0]), predicted: cases[index].score }),
  };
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
