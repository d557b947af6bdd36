import { displayPath } from "../files.js";
import { formatPercent } from "../image/percent.js";
import { formatCount } from "../limits.js";
import { type CaseResult, isFailure, type RunResult, SHARES } from "../results/case.js";
import type { Comparison } from "../results/comparison.js";
import type { TestRun } from "../results/test-run.js";
import type { TuneResult } from "../results/tuning.js";
import type { Score } from "../truth/score.js";
import { approveCommand, plain, plainLines, plural, tally } from "./text.js";

type Shares = Pick<Score, (typeof SHARES)[number]>;

const sharesOf = (score: Shares) => SHARES.map((key) => formatPercent(score[key]));
const indent = (text: string) => plainLines(text).replace(/^/gm, "    ");
export const showPath = (file: string): string => plain(displayPath(file));

/** Columns whose cells all start with a digit are set to the right. */
export function table(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(plain));
  const columns = cells[0].map((_, at) => ({
    width: cells.reduce((most, row) => Math.max(most, row[at].length), 0),
    numeric: cells.slice(1).every((row) => /^-?\d/.test(row[at])),
  }));
  return cells.map((row) =>
    row
      .map((cell, at) => cell[columns[at].numeric ? "padStart" : "padEnd"](columns[at].width))
      .join("  ")
      .trimEnd(),
  );
}

export function renderLines({ cases }: RunResult): string[] {
  return cases.flatMap(({ files }) => Object.values(files).map(showPath));
}

export function scoreLines({ cases }: RunResult): string[] {
  const scored = cases.flatMap((result) => (result.score ? [{ ...result, score: result.score }] : []));
  if (scored.length === 0) return [];
  const [header, ...rows] = table([
    ["case", ...SHARES, "pixels", "picture"],
    ...scored.map(({ name, score, files }) => [
      name,
      ...sharesOf(score),
      formatCount(score.scored),
      files.errors ? displayPath(files.errors) : "",
    ]),
  ]);
  return [header, ...rows.flatMap((row, at) => [row, ...(scored[at].diagnosis ?? []).map(indent)])];
}

/** Why a case failed, and where its pictures are. */
export function failureLines({ messages, trend, diagnosis = [], files }: CaseResult): string[] {
  const roles = ["frame", "depth"].flatMap((kind) =>
    files[`${kind}.expected`] ? [kind, `${kind}.expected`, `${kind}.diff`] : [],
  );
  const pictures = [...(roles.length ? roles : ["frame"]), "errors"].flatMap((role) =>
    files[role] ? displayPath(files[role]) : [],
  );
  return [...messages, ...(trend ? [trend.message] : []), ...diagnosis, ...pictures];
}

export function testLines(run: TestRun, out: string): string[] {
  const { cases, orphans, pruned, notes } = run;
  const lines = cases.flatMap((result) => {
    const heading = `${result.status.padEnd(8)}${plain(result.name)}`;
    if (result.status === "passed") return [];
    // An error's message has gone to standard error.
    return isFailure(result) && !result.error ? [heading, ...failureLines(result).map(indent)] : [heading];
  });
  if (orphans.length > 0) {
    const fate = pruned ? "deleted" : "--prune deletes them";
    lines.push(
      `${plural(orphans.length, "golden")} in ${plain(run.goldens)} that no case owns (${fate}):`,
      ...orphans.map(indent),
    );
  }
  lines.push(...notes.map(plain), tally(cases), `report: ${showPath(run.report)}`);
  if (cases.some(({ changed, brokenBounds }) => changed?.length && !brokenBounds?.length))
    lines.push(`to accept the new pictures: ${plain(approveCommand(out))}`);
  return lines;
}

export function compareLines({ cases, summary, files, sheets }: Comparison): string[] {
  const scored = cases.flatMap((result) => (result.score ? [{ ...result, score: result.score }] : []));
  const bases = [...new Set(scored.map(({ base }) => base))];
  const lines = bases.flatMap((base) => {
    const rows = scored.filter((result) => result.base === base);
    const cells = rows.map(({ rank, label, score, timeMs = 0, settingsText = "" }) => [
      `${rank}`,
      label,
      ...sharesOf(score),
      `${timeMs.toFixed(0)} ms`,
      settingsText,
    ]);
    return [plain(base), ...table([["#", "strategy", ...SHARES, "time", "values used"], ...cells]), ""];
  });
  if (bases.length > 1) {
    const rows = summary.map(({ label, mean, worst, worstScene }, at) => [
      `${at + 1}`,
      label,
      ...sharesOf(mean),
      formatPercent(worst.error),
      worstScene,
    ]);
    lines.push(
      `over ${bases.length} scenes`,
      ...table([["#", "strategy", ...SHARES.map((key) => `mean ${key}`), "worst error", "worst scene"], ...rows]),
      "",
    );
  }
  const written = [...Object.values(sheets).map((file) => ["sheet", file]), ...Object.entries(files)];
  return [...lines, ...written.map(([kind, file]) => `${kind}: ${showPath(file)}`)];
}

export function tuneLines({ cases, tuning, snippet, report, written }: TuneResult): string[] {
  const rows = cases.flatMap(({ name, before, score }) => [
    [name, snippet ? "three.js's defaults" : "before", ...sharesOf(before)],
    ["", snippet ? "tuned" : "after", ...sharesOf(score as Score)],
  ]);
  const settingLines = (settings: object) =>
    Object.entries(settings).map(([key, value]) => indent(`${key} = ${JSON.stringify(value)}`));
  const lines = [...table([["case", "", ...SHARES], ...rows]), ""];
  if (cases.length > 1)
    lines.push(`worst case: ${plain(tuning.worst)}, with ${formatPercent(tuning.errorAfter)} error`, "");
  if (tuning.mapSize !== undefined) {
    lines.push(
      tuning.mapSize ? `the smallest map that is enough: ${tuning.mapSize}` : "no map is large enough for --max-error",
      "",
    );
  }

  if (snippet) lines.push(snippet, "");
  else if (Object.keys(tuning.settings).length > 0) lines.push("settings:", ...settingLines(tuning.settings), "");
  if (tuning.runnerUp) {
    const heading = `the scene's own bias is best and stays. The best plain numbers give ${formatPercent(tuning.runnerUp.error)} error:`;
    lines.push(heading, ...settingLines(tuning.runnerUp.settings), "");
  }
  if (tuning.ranges.length > 0) {
    lines.push(
      ...table([
        ["setting", "chosen", "good from", "to"],
        ...tuning.ranges.map(({ name, value, low, high }) => [name, `${value}`, `${low}`, `${high}`]),
      ]),
      "",
    );
  }
  lines.push(`${formatCount(tuning.renders)} renders; the whole grid would take ${formatCount(tuning.gridRenders)}`);
  return [
    ...lines,
    `picture: ${showPath(tuning.picture)}`,
    `report: ${showPath(report)}`,
    ...(written ? [`scene: ${showPath(written)}`] : []),
  ];
}
