import { existsSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../errors.js";
import { displayPath, readInput, removeFile, toPosix, writeWhole } from "../../files.js";
import { type Difference, diffDepths, diffFrames } from "../../image/diff.js";
import { depthRange, type Image, stretchDepth } from "../../image/image.js";
import { decodePng } from "../../image/png-read.js";
import { type CaseResult, GOLDEN_KINDS, type GoldenKind } from "../../results/case.js";
import type { CaseSpec } from "../../scene/file/cases.js";
import type { Scene } from "../../scene/types.js";
import { viewKey } from "../batch.js";
import { digest, encodeGolden, type GoldenOrigin, holdsExactly, readOrigin } from "../golden-file.js";
import { makePictures } from "../pictures.js";
import type { Workbench } from "../pool/protocol.js";
import { checkBounds, judge, pictureFile, withScene, writePictures } from "./case.js";

/** Which goldens a run may write: those missing or failing, only the missing ones, or none. */
export type UpdateMode = "all" | "missing" | "none";

export interface TestJob {
  spec: CaseSpec;
  out: string;
  goldens: string;
  update: UpdateMode;
}

/** One picture held against its golden. */
interface Check {
  kind: GoldenKind;
  file: string;
  actual: Image;
  passed: boolean;
  golden?: { bytes: Buffer; image: Image; difference: Difference };
}

const EVIDENCE = [
  ...GOLDEN_KINDS.flatMap((kind) => ["actual", "expected", "diff"].map((role) => `${kind}.${role}`)),
  ...["depth.actual.stretched", "depth.expected.stretched", "frame.errors"],
];

export function testCase(job: TestJob, workbench: Workbench): Promise<CaseResult> {
  const { spec, out, goldens, update } = job;
  return withScene(spec, async (scene): Promise<Partial<CaseResult>> => {
    const hasBounds = Object.keys(scene.expect).length > 0;
    const { images, verdict } = await makePictures(workbench.renderer, scene, GOLDEN_KINDS, { score: hasBounds });
    const brokenBounds = verdict ? checkBounds(scene.expect, verdict.score) : [];
    for (const output of EVIDENCE) removeFile(pictureFile(out, spec.name, output));

    const checks: Check[] = [];
    for (const kind of GOLDEN_KINDS)
      checks.push(await check(kind, pictureFile(goldens, spec.name, kind), images[kind], scene, update));
    const origin = () => originOf(job, workbench);
    const toWrite = checks.filter(
      ({ passed, file }) => !passed && (update === "all" || (update === "missing" && !existsSync(file))),
    );
    // Encode both before writing either, so that an interruption is unlikely to fall between the two.
    const encoded = await Promise.all(toWrite.map(({ actual }) => encodeGolden(actual, origin())));
    for (const [index, { file }] of toWrite.entries()) writeWhole(file, encoded[index]);

    const failing = checks.filter((each) => !each.passed && !toWrite.includes(each));
    const diffs = Object.fromEntries(
      checks.flatMap(({ kind, golden }) => (golden ? [[kind, { ...golden.difference, image: undefined }]] : [])),
    );
    const result = {
      score: verdict?.score,
      brokenBounds,
      diffs,
      files: Object.fromEntries(checks.map(({ kind, file }) => [kind, file])),
    };
    if (failing.length === 0 && brokenBounds.length === 0)
      return { ...result, status: toWrite.length ? "updated" : "passed" };

    const isWrong = brokenBounds.length > 0 || failing.some(({ golden }) => golden);
    const explained = isWrong ? await explain(job, scene, checks, workbench) : {};
    return {
      ...result,
      ...explained,
      status: isWrong ? "failed" : "missing",
      changed: failing.map(({ kind }) => kind),
      messages: [...driverNote(failing, workbench), ...failing.map(describeFailure), ...brokenBounds],
      files: { ...(await writeEvidence(job, checks, origin())), ...explained.files },
    };
  });
}

async function check(kind: GoldenKind, file: string, actual: Image, scene: Scene, update: UpdateMode): Promise<Check> {
  if (!existsSync(file)) return { kind, file, actual, passed: false };
  const bytes = readInput(file);
  if (holdsExactly(bytes, actual)) return { kind, file, actual, passed: true };
  try {
    const image = await decodePng(bytes, `the golden ${displayPath(file)}`, actual.width);
    const difference = (kind === "frame" ? diffFrames : diffDepths)(image, actual, scene.tolerance);
    return { kind, file, actual, passed: difference.passed, golden: { bytes, image, difference } };
  } catch (error) {
    if (update === "all" && error instanceof InputError) return { kind, file, actual, passed: false };
    throw error;
  }
}

function originOf({ spec, goldens }: TestJob, { driver }: Workbench): GoldenOrigin {
  // Without folders, the digest is the same in every checkout.
  const view = digest(viewKey(spec).replace(/"(model|texture)":"[^"]*[/\\]/g, '"$1":"'));
  return { driver, case: spec.name, scene: spec.file && toPosix(path.relative(goldens, spec.file)), view };
}

function driverNote(failing: Check[], { driver }: Workbench): string[] {
  const makers = failing.flatMap(({ golden }) => (golden && readOrigin(golden.bytes).driver) ?? []);
  const other = makers.find(({ renderer }) => renderer !== driver?.renderer);
  if (!other) return [];
  return [
    `the golden was made on another driver, which may be the cause: ${other.route}, ${other.renderer}; this run used ${driver?.route}, ${driver?.renderer}`,
  ];
}

function describeFailure({ kind, file, golden }: Check): string {
  return `${kind}: ${golden ? golden.difference.message : `the golden ${displayPath(file)} is missing`}`;
}

/** The actual pictures are written as goldens, so that approving one is a plain copy. */
async function writeEvidence(
  { spec, out }: TestJob,
  checks: Check[],
  origin: GoldenOrigin,
): Promise<Record<string, string>> {
  const files: Record<string, string> = {};
  const write = (key: string, output: string, bytes: Buffer) => {
    files[key] = pictureFile(out, spec.name, output);
    writeWhole(files[key], bytes);
  };
  const extras: Record<string, Image> = {};
  for (const { kind, actual, passed, golden } of checks) {
    write(kind, `${kind}.actual`, await encodeGolden(actual, origin));
    const differing = passed ? undefined : golden;
    if (differing) write(`${kind}.expected`, `${kind}.expected`, differing.bytes);
    if (differing?.difference.image) extras[`${kind}.diff`] = differing.difference.image;
    if (kind !== "depth") continue;
    const range = depthRange(differing ? [actual, differing.image] : [actual]);
    extras["depth.actual.stretched"] = stretchDepth(actual, range);
    if (differing) extras["depth.expected.stretched"] = stretchDepth(differing.image, range);
  }
  return { ...files, ...(await writePictures(out, spec.name, extras)) };
}

/** Scores a failed case, and says which way its shadow moved. */
async function explain(
  job: TestJob,
  scene: Scene,
  [frame]: Check[],
  workbench: Workbench,
): Promise<Partial<CaseResult>> {
  const { images, verdict } = await makePictures(workbench.renderer, scene, ["errors"]);
  const written = await writePictures(job.out, job.spec.name, { "frame.errors": images.errors });
  const result = { ...(verdict && (await judge(scene, verdict))), files: { errors: written["frame.errors"] } };
  if (frame.passed || !frame.golden?.difference.image) return result;

  const { findTrend, UNKNOWN_TREND } = await import("./trend.js");
  const { view } = originOf(job, workbench);
  const isSameView = (readOrigin(frame.golden.bytes).view ?? view) === view;
  return {
    ...result,
    trend: isSameView ? findTrend(workbench.renderer(), scene, frame.golden.image, frame.actual) : UNKNOWN_TREND,
  };
}
