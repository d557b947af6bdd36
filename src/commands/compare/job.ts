import type { Strategy } from "../../defaults.js";
import { InputError } from "../../errors.js";
import { encodePng, writePictures, writePng } from "../../image/png-write.js";
import type { CaseSpec } from "../../load/cases.js";
import { resolveCase } from "../../load/resolve.js";
import { contactSheet, type SheetCell } from "../../report/contact-sheet.js";
import type { CaseResult } from "../../report/result.js";
import type { Assignment } from "../../scene/input/overrides.js";
import { describeBias, ignoredBiasWarning, withComparison } from "../../scene/shadow.js";
import type { Scene } from "../../scene/types.js";
import { diagnose, whyNothingIsScored } from "../../truth/diagnose.js";
import { errorsImage } from "../../truth/errors-image.js";
import { scoreMask } from "../../truth/score.js";
import { presetFor } from "../../tune/presets.js";
import { withScene } from "../shared/case.js";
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

function applyStrategy(scene: Scene, { spec, strategy, overrides }: Entry): Scene {
  return strategy ? withComparison(scene, { ...spec.input.shadow, ...presetFor(strategy, scene) }, overrides) : scene;
}

export function compareCase({ entry, out }: { entry: Entry; out: string }, workbench: Workbench): Promise<Measured> {
  return withScene(entry.spec, async (resolved) => {
    const scene = applyStrategy(resolved, entry);
    const { frame, mask, timeMs } = workbench.renderer().renderTimed(scene);
    // The frame is compressed on another thread while this one scores.
    const framePng = encodePng(frame);
    const verdict = scoreMask(scene, mask);
    if (verdict.score.scored === 0) throw new InputError(whyNothingIsScored(scene));
    const errorsPng = encodePng(errorsImage(frame, verdict));
    const diagnosis = diagnose(scene, verdict);
    const { bias, cull } = scene.shadow;
    const files = await writePictures(out, scene.name, { frame: framePng, errors: errorsPng });
    return {
      files,
      score: verdict.score,
      diagnosis,
      warnings: [...scene.warnings, ...(entry.strategy ? ignoredBiasWarning(scene.shadow) : [])],
      timeMs,
      settings: { bias, cull },
      settingsText: describeBias(scene.shadow),
    };
  });
}

export function sheetCell(title: string, scene: Scene, workbench: Workbench): SheetCell {
  const { frame, mask } = workbench.renderer().render(scene, ["frame", "mask"]);
  return { title, detail: describeBias(scene.shadow), frame, verdict: scoreMask(scene, mask) };
}

/** Renders the chosen entries again, which is faster than decoding their files, and writes their contact sheet. */
export async function drawSheet(
  job: { heading: string; cells: { title: string; entry: Entry }[]; file: string },
  workbench: Workbench,
): Promise<void> {
  const cells: SheetCell[] = [];
  for (const { title, entry } of job.cells)
    cells.push(sheetCell(title, applyStrategy(await resolveCase(entry.spec), entry), workbench));
  await writePng(job.file, contactSheet(job.heading, cells));
}
