import path from "node:path";
import { InputError } from "../../errors.js";
import { writePictures, writePng } from "../../image/png-write.js";
import type { CaseSpec } from "../../load/cases.js";
import { withValues } from "../../load/cases.js";
import { largest } from "../../math.js";
import { contactSheet, type SheetCell } from "../../report/contact-sheet.js";
import type { Assignment } from "../../scene/input/overrides.js";
import { ignoredBiasWarning } from "../../scene/shadow.js";
import type { Subject } from "../../scene/subject.js";
import { whyNothingIsScored } from "../../truth/diagnosis/diagnose.js";
import { findObstruction } from "../../truth/diagnosis/obstruction.js";
import { errorsImage } from "../../truth/errors-image.js";
import { type Attempt, type Goal, optimize, rangesOf, shownValue } from "../../tune/optimize.js";
import { threeConstraints, threeDefaults, toThreeSettings, withThreeFaces } from "../../tune/three.js";
import { threeSnippet, threeWarnings } from "../../tune/three-snippet.js";
import type { Engine } from "../../tune/trials.js";
import { Trials } from "../../tune/trials.js";
import { sheetCell } from "../compare/job.js";
import { describeCase } from "../shared/case.js";
import { judge } from "../shared/pictures.js";
import { openRendered } from "../shared/rendered.js";
import type { Workbench } from "../shared/workbench.js";
import type { TunedCase, TuneOutcome, Tuning } from "./result.js";

export interface TuneJob extends Goal {
  specs: CaseSpec[];
  out: string;
  engine: Engine;
}

const TRADE_OFF_POINTS = 8;

export async function tuneCases(job: TuneJob, workbench: Workbench): Promise<TuneOutcome> {
  const isForThree = job.engine === "three";
  const subjects: Subject[] = [];
  for (const spec of job.specs) {
    subjects.push(
      await (isForThree
        ? openRendered(withValues(spec, threeConstraints(spec.input)), workbench.renderer, withThreeFaces)
        : workbench.open(spec)),
    );
  }
  const trials = new Trials(job.specs, subjects, job.engine);
  const originals = subjects.map(({ scene }) => scene);
  if (originals.every((scene) => trials.truthOf(scene).scored === 0)) {
    throw new InputError(whyNothingIsScored(originals[0]));
  }
  for (const { scene, wording } of subjects) {
    const obstruction = findObstruction(scene, trials.truthOf(scene), wording);
    if (obstruction?.isMistake)
      throw new InputError(`${scene.name}: ${obstruction.message}. Until then there are no settings to offer.`);
  }
  if (isForThree && new Set(originals.map(({ light, shadow }) => `${light.type} ${shadow.mapSize}`)).size > 1) {
    throw new InputError(
      "one setting for three.js needs the same type of light and size of map in every case; choose one with --variant",
    );
  }
  const { attempt, mapSize } = await optimize(job, trials);
  const { renders, gridRenders } = trials;

  const befores = isForThree ? await trials.subjects(threeDefaults(job.specs[0].input, originals[0])) : subjects;
  const afters = await trials.subjects(attempt.values);
  const cases: TunedCase[] = [];
  let worst: { index: number; cells: SheetCell[] } | undefined;
  for (const [index, spec] of job.specs.entries()) {
    const cells = [
      await sheetCell(isForThree ? "before (three.js's defaults)" : "before", befores[index]),
      await sheetCell("after", afters[index]),
    ];
    const [before, { frame, verdict }] = cells;
    const files = await writePictures(job.out, `${spec.name}.tuned`, { frame, errors: errorsImage(frame, verdict) });
    const { scene } = afters[index];
    const { shadow } = scene;
    const warnings = [
      ...scene.warnings,
      ...(isForThree ? threeWarnings(scene) : []),
      ...(attempt.space.axes.some(({ part }) => part) ? ignoredBiasWarning(shadow) : []),
    ];
    cases.push({
      ...describeCase(spec, scene),
      warnings,
      files,
      ...(await judge(afters[index], verdict)),
      before: before.verdict.score,
    });
    if (!worst || verdict.score.error > worst.cells[1].verdict.score.error) worst = { index, cells };
  }
  const { index, cells } = worst as NonNullable<typeof worst>;
  const picture = path.join(job.out, "tune.png");
  await writePng(picture, contactSheet(`${cases[index].name}${cases.length > 1 ? " (the worst case)" : ""}`, cells));

  const constraints = isForThree ? threeConstraints(job.specs[0].input) : [];
  const tuning: Tuning = {
    settings: Object.fromEntries([...constraints, ...attempt.values]),
    ranges: rangesOf(attempt),
    notes: attempt.notes,
    worst: cases[index].name,
    errorBefore: largest(cases.map(({ before }) => before.error)),
    errorAfter: cells[1].verdict.score.error,
    runnerUp: attempt.runnerUp,
    mapSize,
    renders,
    gridRenders,
    tradeOff: await tradeOff(attempt, async (values) => sheetCell("", (await trials.subjects(values))[index])),
    picture,
  };
  if (!isForThree) return { cases, tuning };
  const scenes = afters.map(({ scene }) => scene);
  const three = toThreeSettings(scenes[0]);
  return { cases, tuning, three, predicted: cases[index].score, snippet: threeSnippet(three, scenes) };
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
