import { existsSync } from "node:fs";
import path from "node:path";
import { toPosix, writeWhole } from "../../files.js";
import type { Check, UpdateMode } from "../../goldens/check.js";
import { checkGolden, describeFailure, driverNote, GOLDEN_KINDS } from "../../goldens/check.js";
import { clearEvidence, writeEvidence } from "../../goldens/evidence.js";
import { digest, encodeGolden, type GoldenOrigin, readOrigin } from "../../goldens/stamp.js";
import { pictureFile, writePictures } from "../../image/png-write.js";
import type { CaseSpec } from "../../load/cases.js";
import { viewKey } from "../../load/cases.js";
import type { CaseResult } from "../../report/result.js";
import type { Subject } from "../../scene/subject.js";
import { checkBounds, withSubject } from "../shared/case.js";
import { judge, makePictures } from "../shared/pictures.js";
import type { Workbench } from "../shared/workbench.js";

export interface TestJob {
  spec: CaseSpec;
  out: string;
  goldens: string;
  update: UpdateMode;
}

export function testCase(job: TestJob, workbench: Workbench): Promise<CaseResult> {
  const { spec, out, goldens, update } = job;
  return withSubject(spec, workbench, async (subject): Promise<Partial<CaseResult>> => {
    const { scene } = subject;
    const hasBounds = Object.keys(scene.expect).length > 0;
    const { images, verdict } = await makePictures(subject, GOLDEN_KINDS, { score: hasBounds });
    const brokenBounds = verdict ? checkBounds(scene.expect, verdict.score) : [];
    clearEvidence(out, spec.name);

    const checks: Check[] = [];
    for (const kind of GOLDEN_KINDS)
      checks.push(
        await checkGolden(kind, pictureFile(goldens, spec.name, kind), images[kind], scene.tolerance, update),
      );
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
    const explained = isWrong ? await explain(job, subject, checks, workbench) : {};
    return {
      ...result,
      ...explained,
      status: isWrong ? "failed" : "missing",
      changed: failing.map(({ kind }) => kind),
      messages: [...driverNote(failing, workbench.driver), ...failing.map(describeFailure), ...brokenBounds],
      files: { ...(await writeEvidence(out, spec.name, checks, origin())), ...explained.files },
    };
  });
}

function originOf({ spec, goldens }: TestJob, { driver }: Workbench): GoldenOrigin {
  // Without folders, the digest is the same in every checkout.
  const view = digest(viewKey(spec).replace(/"(model|texture)":"[^"]*[/\\]/g, '"$1":"'));
  return { driver, case: spec.name, scene: spec.file && toPosix(path.relative(goldens, spec.file)), view };
}

/** Scores a failed case, and says which way its shadow moved. */
async function explain(
  job: TestJob,
  subject: Subject,
  [frame]: Check[],
  workbench: Workbench,
): Promise<Partial<CaseResult>> {
  const { images, verdict } = await makePictures(subject, ["errors"]);
  const written = await writePictures(job.out, job.spec.name, { "frame.errors": images.errors });
  const result = { ...(verdict && (await judge(subject, verdict))), files: { errors: written["frame.errors"] } };
  if (frame.passed || !frame.golden?.difference.image) return result;

  const { findTrend, UNKNOWN_TREND } = await import("./trend.js");
  const { view } = originOf(job, workbench);
  const isSameView = (readOrigin(frame.golden.bytes).view ?? view) === view;
  return {
    ...result,
    trend: isSameView ? await findTrend(subject, frame.golden.image, frame.actual) : UNKNOWN_TREND,
  };
}
