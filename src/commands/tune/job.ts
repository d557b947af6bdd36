import path from "node:path";
import { InputError } from "../../errors.js";
import { writePictures, writePng } from "../../image/png-write.js";
import type { CaseSpec } from "../../load/cases.js";
import { withValues } from "../../load/cases.js";
import { largest } from "../../math.js";
import { contactSheet, type SheetCell } from "../../report/contact-sheet.js";
import type { Assignment } from "../../scene/input/overrides.js";
import type { EngineInput } from "../../scene/schema.js";
import { ignoredBiasWarning } from "../../scene/shadow.js";
import type { Subject } from "../../scene/subject.js";
import type { Scene } from "../../scene/types.js";
import { whyNothingIsScored } from "../../truth/diagnosis/diagnose.js";
import { findObstruction } from "../../truth/diagnosis/obstruction.js";
import { errorsImage } from "../../truth/errors-image.js";
import { EXTENTS } from "../../tune/extents.js";
import { LAYOUT_PARTS, searchLayouts } from "../../tune/layouts.js";
import { type Attempt, type Goal, optimize, rangesOf, shownValue } from "../../tune/optimize.js";
import type { ThreeSettings } from "../../tune/three.js";
import { threeConstraints, threeDefaults, toThreeSettings, withThreeFaces } from "../../tune/three.js";
import { threeSnippet, threeWarnings } from "../../tune/three-snippet.js";
import type { Engine } from "../../tune/trials.js";
import { Trials } from "../../tune/trials.js";
import { sheetCell } from "../compare/job.js";
import { describeCase } from "../shared/case.js";
import type { Assessment } from "../shared/pictures.js";
import { assessLight, focusOnLight } from "../shared/pictures.js";
import { openRendered } from "../shared/rendered.js";
import type { Workbench } from "../shared/workbench.js";
import type { TunedCase, TuneOutcome, Tuning } from "./result.js";

export interface TuneJob extends Goal {
  specs: CaseSpec[];
  out: string;
  engine: Engine;
}

const TRADE_OFF_POINTS = 8;

/** Opens the cases, and refuses those for which any settings would be a wrong answer. */
async function openTrials(job: TuneJob, workbench: Workbench): Promise<Trials> {
  const { specs } = job;
  const isEmulated = job.engine === "three" && !specs[0].input.page;
  if (new Set(specs.map(({ input }) => !input.page)).size > 1)
    throw new InputError("pages and scenes have different settings; tune them apart");
  const opened: Subject[] = [];
  for (const spec of specs)
    opened.push(
      await (isEmulated
        ? openRendered(withValues(spec, threeConstraints(spec.input)), workbench.renderer, withThreeFaces)
        : workbench.open(spec)),
    );
  const { subject: first, light } = await focusOnLight(opened[0]);
  const subjects = [first];
  for (const other of opened.slice(1))
    subjects.push(first === opened[0] ? other : await other.vary([["focus", light]]));
  const engine = first.engine?.name ?? job.engine;
  if (
    subjects.some((subject) => (subject.engine?.name ?? engine) !== engine) ||
    (job.engine === "three" && engine !== "three")
  )
    throw new InputError("these pages are not all of the one engine that the settings are for");

  const trials = new Trials(specs, subjects, engine, light);
  const scenes = await trials.scenes([]);
  for (const subject of subjects) {
    const { scene, wording, faults, isOff } = await subject.shadowing(light);
    const obstruction = isOff ? undefined : findObstruction(scene, trials.truthOf(scene), wording);
    const mistake = isOff ? faults?.join("; ") : obstruction?.isMistake && obstruction.message;
    if (mistake) throw new InputError(`${scene.name}: ${mistake}. Until then there are no settings to offer.`);
  }
  if (scenes.every((scene) => trials.truthOf(scene).scored === 0)) throw new InputError(whyNothingIsScored(scenes[0]));
  if (engine !== "shadowgl" && new Set(scenes.map(({ light, shadow }) => `${light.type} ${shadow.mapSize}`)).size > 1)
    throw new InputError(
      "one setting for an engine needs the same type of light and size of map in every case; choose one with --variant",
    );
  if (!scenes[0].light.cascades)
    trials.pageExtents = scenes[0].light.type === "directional" ? EXTENTS : ["near", "far"];
  return trials;
}

export async function tuneCases(job: TuneJob, workbench: Workbench): Promise<TuneOutcome> {
  const trials = await openTrials(job, workbench);
  const named = job.search.flatMap((text) =>
    text
      .toLowerCase()
      .split(",")
      .map((word) => word.trim()),
  );
  const parts = LAYOUT_PARTS.filter(
    (part) => named.includes(part) || (job.memory && part === "cascades" && named.length === 0),
  );
  const flickerOf = async (subject: Subject) => (await assessLight(subject, 0)).verdict.score.flicker;
  const layouts =
    parts.length > 0 || job.memory ? await searchLayouts(trials, parts, job.memory, flickerOf) : undefined;
  const { attempt, mapSize } = await optimize(job, trials, Object.entries(layouts?.[0].settings ?? {}));
  const { renders, gridRenders, light, pageEngine } = trials;
  const isEmulated = trials.engine === "three" && !pageEngine;

  const befores = await trials.subjects(
    isEmulated ? threeDefaults(job.specs[0].input, (await trials.scenes([]))[0]) : [],
  );
  const afters = await trials.subjects(attempt.values);
  const cases: TunedCase[] = [];
  const scenes: Scene[] = [];
  let worst: { index: number; cells: SheetCell[] } | undefined;
  for (const [index, spec] of job.specs.entries()) {
    const before = await sheetCell(isEmulated ? "before (three.js's defaults)" : "before", befores[index], light);
    const after = await sheetCell("after", afters[index], light);
    if (isEmulated) for (const cell of [before, after]) cell.detail = describeForThree(cell.shadowing.scene);
    const {
      frame,
      verdict,
      shadowing: { scene },
    } = after;
    const files = await writePictures(job.out, `${spec.name}.tuned`, { frame, errors: errorsImage(frame, verdict) });
    const result = describeCase(spec, afters[index]);
    const warnings = [
      ...result.warnings,
      ...(isEmulated ? threeWarnings(scene) : []),
      ...(attempt.space.axes.some(({ part }) => part) ? ignoredBiasWarning(scene.shadow) : []),
    ];
    cases.push({ ...result, warnings, files, ...after.findings(), before: before.verdict.score });
    scenes.push(scene);
    if (!worst || verdict.score.error > worst.cells[1].verdict.score.error) worst = { index, cells: [before, after] };
  }
  const { index, cells } = worst as NonNullable<typeof worst>;
  const picture = path.join(job.out, "tune.png");
  await writePng(picture, contactSheet(`${cases[index].name}${cases.length > 1 ? " (the worst case)" : ""}`, cells));

  const [tuned] = afters;
  const isOneOfMany = tuned.lights.length > 1;
  const constraints: Assignment[] = isEmulated
    ? threeConstraints(job.specs[0].input)
    : isOneOfMany
      ? [["engine.light", light]]
      : [];
  const settings = Object.fromEntries([...constraints, ...attempt.values]);
  const tuning: Tuning = {
    settings,
    ranges: rangesOf(attempt).filter(({ name }) => !pageEngine || `engine.${name}` in settings || name in settings),
    notes: [
      ...(isOneOfMany
        ? [
            `these settings and figures are for the light "${tuned.lights[light]}"; --set engine.light=NAME picks another`,
          ]
        : []),
      ...((await tuned.shadowing(light)).faults ?? []),
      ...attempt.notes,
    ],
    worst: cases[index].name,
    errorBefore: largest(cases.map(({ before }) => before.error)),
    errorAfter: cells[1].verdict.score.error,
    runnerUp: attempt.runnerUp,
    mapSize,
    layouts,
    renders,
    gridRenders,
    tradeOff: await tradeOff(attempt, async (values) => assessLight((await trials.subjects(values))[index], light)),
    picture,
  };
  if (trials.engine !== "three") return { cases, tuning, snippet: await tuned.engine?.snippet() };
  const three = { ...toThreeSettings(scenes[0]), ...pickThreeSettings(await tuned.engine?.settings(light)) };
  return {
    cases,
    tuning,
    three,
    predicted: cases[index].score,
    snippet: (await tuned.engine?.snippet()) ?? threeSnippet(three, scenes),
  };
}

function describeForThree(scene: Scene): string {
  const { bias, normalBias, shadowSide } = toThreeSettings(scene);
  return `bias ${bias}, normalBias ${normalBias}, shadowSide ${shadowSide}`;
}

/** Those of a page's settings that its scene gives only roughly. */
function pickThreeSettings(settings?: EngineInput): Partial<ThreeSettings> {
  const { type, radius, camera } = settings ?? {};
  return settings ? ({ type, radius, camera } as Partial<ThreeSettings>) : {};
}

async function tradeOff(
  attempt: Attempt,
  measure: (values: Assignment[]) => Promise<Assessment>,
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
