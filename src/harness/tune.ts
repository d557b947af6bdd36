import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { DEFAULTS } from "../defaults.js";
import { EXIT, InputError } from "../errors.js";
import { displayPath, toPosix, writeWhole } from "../files.js";
import { tunePage } from "../report/html.js";
import { threeSnippet } from "../report/snippet.js";
import { toRunResult } from "../results/case.js";
import type { Engine, TuneOutcome, TuneResult } from "../results/tuning.js";
import { type CaseSpec, withValues } from "../scene/file/cases.js";
import { splitPath, valueAt } from "../scene/file/edit.js";
import { isObject, type Json, type JsonObject } from "../scene/file/json.js";
import { type Assignment, toAssignments } from "../scene/file/overrides.js";
import { readText } from "../scene/file/text.js";
import { requireWhole } from "../scene/load.js";
import { type BatchOptions, groupBy, withBatch } from "./batch.js";
import { withFolder } from "./lock.js";

export interface TuneOptions extends BatchOptions {
  /** "three" searches only what three.js offers, with its meaning. */
  for?: Engine;
  /** What to search: names of parts, and `PATH=VALUES` as in a sweep. Default: bias, culling and the frustum. */
  search?: readonly string[];
  /** Also find the smallest map whose error is at most this share. */
  maxError?: number;
  /** Save a scene here that extends the original with the tuned settings. */
  write?: string;
  /** Try every point of the grid, to check the search against. It takes minutes. */
  exhaustive?: boolean;
  onWait?(message: string): void;
}

/** Finds the one setting with the least error, in the worst of the cases, against ray-traced truth. */
export async function tuneScenes(patterns: string | readonly string[], options: TuneOptions = {}): Promise<TuneResult> {
  const { for: engine = "shadowgl", maxError, exhaustive } = options;
  const out = path.resolve(options.out ?? DEFAULTS.out);
  const written = options.write && path.resolve(options.write);

  // The whole search is one job, so a limit meant for one case does not apply unless it is asked for.
  return withBatch(patterns, { ...options, timeout: options.timeout ?? 0 }, true, async (listed, pool) => {
    const specs = requireWhole(listed);
    if (written) checkWritable(written, specs);
    return withFolder(out, options.onWait, async () => {
      let outcome!: TuneOutcome;
      await pool.each([specs], 1, async (_, run) => {
        outcome = await run("tune", { specs, out, engine, search: [...(options.search ?? [])], maxError, exhaustive });
      });
      const result: TuneResult = {
        ...toRunResult(outcome.cases, pool.driver),
        ...outcome,
        exitCode: outcome.tuning.mapSize === null ? EXIT.checkFailed : EXIT.ok,
        snippet: outcome.three && threeSnippet(outcome.three),
        report: path.join(out, "tune.html"),
        written,
      };
      writeWhole(result.report, tunePage(result, out));
      if (written)
        writeWhole(
          written,
          tunedScene(written, specs, [...toAssignments(options.set), ...Object.entries(outcome.tuning.settings)]),
        );
      return result;
    });
  });
}

/** Marks a scene that `--write` made, which it may therefore replace. */
const TUNED = "Settings found by shadowgl tune.";

function checkWritable(file: string, specs: CaseSpec[]): void {
  if (new Set(specs.map((spec) => spec.file)).size > 1) {
    throw new InputError(
      "--write saves a scene that extends one file; put the cases in one file as variants, or copy the printed settings",
    );
  }
  const sources = [specs[0].file ?? [], specs[0].provenance.files].flat();
  if (existsSync(file) && sources.some((source) => realpathSync(source) === realpathSync(file))) {
    throw new InputError(
      `--write would overwrite ${displayPath(file)}, which the new scene extends; choose another name`,
    );
  }
  const text = existsSync(file) ? readText(file) : "";
  if (text.trim() !== "" && !text.includes(TUNED)) {
    throw new InputError(
      `--write would overwrite ${displayPath(file)}, which it did not write; remove it, or choose another name`,
    );
  }
}

/** The text of a scene that extends the original. Its variants get the settings one by one, as they may have their own. */
function tunedScene(file: string, specs: CaseSpec[], values: Assignment[]): string {
  const relative = (target: string) => toPosix(path.relative(path.dirname(file), target));
  const overlayOf = (spec: CaseSpec): JsonObject => {
    const caseValues = values.filter(([key]) => !/^(variants|animation)\b/.test(key));
    const { input } = withValues(spec, caseValues);
    return caseValues.reduce((overlay, [key]) => {
      // Arrays and the bias are replaced whole when scenes merge, so they are written whole.
      const steps = splitPath(key);
      const length =
        steps.findIndex((step, at) => step === "bias" || Array.isArray(valueAt(input, steps.slice(0, at + 1)))) + 1;
      const whole = steps.slice(0, length || steps.length);
      const value = valueAt(input, whole);
      if (value === undefined && valueAt(spec.input, whole) === undefined) return overlay;
      return placeValue(overlay, whole, value ?? null);
    }, {} as JsonObject);
  };

  const groups = groupBy(specs, ({ provenance }) => provenance.variant ?? "");
  const variants = Object.fromEntries(groups.map(([spec]) => [spec.provenance.variant, overlayOf(spec)]));
  const content = {
    description: TUNED,
    extends: relative(specs[0].file as string),
    ...(specs[0].provenance.variant === undefined ? overlayOf(specs[0]) : { variants }),
  };
  const withRelativePaths = (key: string, value: Json) =>
    /^(model|texture|shader)$/.test(key) && typeof value === "string" && path.isAbsolute(value)
      ? relative(value)
      : value;
  return `${JSON.stringify(content, withRelativePaths, 2)}\n`;
}

/** Like `setPath`, but `null` is written, to remove a key of the base. */
function placeValue(root: JsonObject, [step, ...rest]: string[], value: Json): JsonObject {
  const child = root[step];
  return { ...root, [step]: rest.length ? placeValue(isObject(child) ? child : {}, rest, value) : value };
}
