import type { Strategy } from "../../defaults.js";
import { InputError } from "../../errors.js";
import { encodePng, writePictures, writePng } from "../../image/png-write.js";
import type { CaseSpec } from "../../load/cases.js";
import { contactSheet, type SheetCell } from "../../report/contact-sheet.js";
import type { CaseResult } from "../../report/result.js";
import type { Json } from "../../scene/input/json.js";
import type { Assignment } from "../../scene/input/overrides.js";
import { describeBias, ignoredBiasWarning } from "../../scene/shadow.js";
import type { Subject } from "../../scene/subject.js";
import { diagnose, whyNothingIsScored } from "../../truth/diagnosis/diagnose.js";
import { errorsImage } from "../../truth/errors-image.js";
import { scoreMask } from "../../truth/score.js";
import { presetFor } from "../../tune/presets.js";
import { withSubject } from "../shared/case.js";
import type { Workbench } from "../shared/workbench.js";
import type { ComparedCase } from "./result.js";

/** One contestant on one scene. */
export interface Entry {
  /** With the swept values already in it. */
  spec: CaseSpec;
  strategy?: Strategy;
  /** The swept values that must also override the strategy's own. */
  overrides: Assignment[];
}

type Measured = CaseResult & Pick<ComparedCase, "settings" | "settingsText">;

async function applyStrategy(subject: Subject, { strategy, overrides }: Entry): Promise<Subject> {
  if (!strategy) return subject;
  const { bias, cull } = presetFor(strategy, subject.scene);
  return subject.vary([["shadow.bias", bias as Json], ["shadow.cull", cull as Json], ...overrides]);
}

export function compareCase({ entry, out }: { entry: Entry; out: string }, workbench: Workbench): Promise<Measured> {
  return withSubject(entry.spec, workbench, async (subject) => {
    const { scene, drawTimed, blurOf } = await applyStrategy(subject, entry);
    const { frame, mask, timeMs } = await drawTimed();
    // The frame is compressed on another thread while this one scores.
    const framePng = encodePng(frame);
    const verdict = scoreMask(scene, mask, await blurOf(mask));
    if (verdict.score.scored === 0) throw new InputError(whyNothingIsScored(scene));
    const errorsPng = encodePng(errorsImage(frame, verdict));
    const diagnosis = diagnose(scene, verdict, { wording: subject.wording });
    const { bias, cull } = scene.shadow;
    const files = await writePictures(out, scene.name, { frame: framePng, errors: errorsPng });
    return {
      files,
      score: verdict.score,
      ...diagnosis,
      warnings: [...scene.warnings, ...(entry.strategy ? ignoredBiasWarning(scene.shadow) : [])],
      timeMs,
      settings: { bias, cull },
      settingsText: describeBias(scene.shadow),
    };
  });
}

export async function sheetCell(title: string, { scene, draw, blurOf }: Omit<Subject, "vary">): Promise<SheetCell> {
  const { frame, mask } = await draw(["frame", "mask"]);
  return { title, detail: describeBias(scene.shadow), frame, verdict: scoreMask(scene, mask, await blurOf(mask)) };
}

/** Renders the chosen entries again, which is faster than decoding their files, and writes their contact sheet. */
export async function drawSheet(
  job: { heading: string; cells: { title: string; entry: Entry }[]; file: string },
  workbench: Workbench,
): Promise<void> {
  const cells: SheetCell[] = [];
  for (const { title, entry } of job.cells)
    cells.push(await sheetCell(title, await applyStrategy(await workbench.open(entry.spec), entry)));
  await writePng(job.file, contactSheet(job.heading, cells));
}
