import page from "embedded:report";
import { createHash } from "node:crypto";
import path from "node:path";
import { toPosix } from "../files.js";
import { formatPercent } from "../image/percent.js";
import { isFailure, type RunResult, SHARES } from "../results/case.js";
import type { ComparedCase, Comparison } from "../results/comparison.js";
import type { TestRun } from "../results/test-run.js";
import type { TuneResult } from "../results/tuning.js";
import type { Score } from "../truth/score.js";
import type { PageData, Plot, Table, TestCaseData } from "./page/data.js";
import { approveCommand, escapeMarkup, plural, shellCommand, tally } from "./text.js";

const MOST_PLOTS = 24;

type Cell = Table["rows"][number][number];
const textCell = (text: string): Cell => [text, text];
const numberCell = (value: number): Cell => [`${value}`, value];
const shareCell = (share: number): Cell => [formatPercent(share), share];
const shareCells = (score: Pick<Score, (typeof SHARES)[number]>) => SHARES.map((key) => shareCell(score[key]));

const toUrl = (relative: string) => toPosix(relative).split("/").map(encodeURIComponent).join("/");
const driverOf = ({ driver }: RunResult) => (driver ? `${driver.route}: ${driver.renderer}` : "");

function urlsOf(files: Record<string, string>, out?: string): Record<string, string> {
  return Object.fromEntries(
    Object.entries(files).map(([output, file]) => [output, toUrl(out ? path.relative(out, file) : file)]),
  );
}

/** One file that needs only the pictures beside it. Its policy lets no other script run, and nothing leave. */
function toHtml(data: PageData): string {
  const scriptHash = createHash("sha256").update(page.script).digest("base64");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src 'self' file: data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<link rel="icon" href="data:,">
<title>${escapeMarkup(`${data.title}: ${data.summary}`)}</title>
<style>${page.style}</style>
</head>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${page.script}</script>
</body>
</html>
`;
}

/** @param run With its pictures' paths relative to the output folder. */
export function testPage(run: TestRun, out: string): string {
  const cases = [...run.cases.filter(isFailure), ...run.cases.filter((result) => !isFailure(result))].map(
    ({
      name,
      status,
      description,
      messages,
      warnings,
      diagnosis = [],
      trend,
      score,
      files,
      changed,
    }): TestCaseData => ({
      name,
      status,
      description,
      messages: [...messages, ...warnings.map((warning) => `warning: ${warning}`)],
      diagnosis,
      trend,
      score,
      pictures: urlsOf(files),
      reproduce: shellCommand(["npx", "shadowgl", ...run.command, `--filter=${name}`]),
      approve: changed?.length ? approveCommand(out, [name]) : undefined,
    }),
  );
  const orphans = run.orphans.length && !run.pruned ? [`No case owns these goldens: ${run.orphans.join(", ")}`] : [];
  const title = `shadowgl test${run.shard ? ` (shard ${run.shard.index}/${run.shard.count})` : ""}`;
  return toHtml({
    kind: "test",
    title,
    summary: tally(run.cases),
    driver: driverOf(run),
    notes: [...run.notes, ...orphans],
    cases,
  });
}

export function comparePage(comparison: Comparison, out: string): string {
  const cases = comparison.cases.flatMap((result) => (result.score ? [{ ...result, score: result.score }] : []));
  const scenes = new Set(cases.map(({ base }) => base)).size;
  const ranking: Table = {
    caption: "Each case",
    columns: ["scene", "rank", "strategy", ...SHARES, "time", "values used"],
    rows: cases.map(({ base, rank = 0, label, score, timeMs = 0, settingsText = "" }) => [
      ...[textCell(base), numberCell(rank), textCell(label), ...shareCells(score)],
      [`${timeMs.toFixed(0)} ms`, timeMs],
      textCell(settingsText),
    ]),
  };
  const standings: Table = {
    caption: "Over all scenes",
    columns: ["strategy", ...SHARES.map((key) => `mean ${key}`), "worst error", "worst scene"],
    rows: comparison.summary.map(({ label, mean, worst, worstScene }) => [
      textCell(label),
      ...shareCells(mean),
      shareCell(worst.error),
      textCell(worstScene),
    ]),
  };
  const plots = comparison.sweeps.flatMap((swept) => plotsAlong(swept, cases));
  const failures = comparison.cases.flatMap(({ name, error }) => (error ? `${name}: ${error.message}` : []));
  return toHtml({
    kind: "compare",
    title: "shadowgl compare",
    summary: `${plural(cases.length, "case")} of ${plural(scenes, "scene")}`,
    driver: driverOf(comparison),
    notes: [
      ...failures.slice(0, 50),
      ...(plots.length > MOST_PLOTS ? [`${MOST_PLOTS} of ${plots.length} plots are shown.`] : []),
    ],
    tables: scenes > 1 ? [standings, ranking] : [ranking],
    plots: plots.slice(0, MOST_PLOTS),
    cells: cases.map(({ base, rank, label, score, files }) => ({
      name: `${base} ${label}`,
      caption: `${rank}. ${label} (${base}): error ${formatPercent(score.error)}`,
      pictures: urlsOf(files, out),
    })),
  });
}

/** A plot for each scene and strategy. Where other paths are swept too, they are held at the best case's values. */
function plotsAlong(swept: string, cases: (ComparedCase & { score: Score })[]): Plot[] {
  const contestOf = ({ base, strategy }: ComparedCase) => [base, strategy ?? []].flat().join(", ");
  const show = (value: unknown) => (typeof value === "string" ? value : JSON.stringify(value));
  const heldIn = ({ values }: ComparedCase) =>
    Object.entries(values)
      .flatMap(([key, value]) => (key === swept ? [] : `${key}=${show(value)}`))
      .join(", ");
  // Cases come best first, so the reversed map keeps each contest's winner.
  const winners = [...new Map(cases.toReversed().map((result) => [contestOf(result), result])).values()].reverse();
  return winners.map((winner) => {
    const line = cases.filter((result) => contestOf(result) === contestOf(winner) && heldIn(result) === heldIn(winner));
    const points = line.map(({ values, score }) => ({
      label: show(values[swept]),
      value: typeof values[swept] === "number" ? values[swept] : undefined,
      score,
    }));
    const title = [contestOf(winner), heldIn(winner)].filter(Boolean).join(", ");
    return {
      title,
      axis: swept,
      points: points.sort((a, b) => (a.value ?? 0) - (b.value ?? 0)),
      chosen: show(winner.values[swept]),
    };
  });
}

export function tunePage(result: TuneResult, out: string): string {
  const { cases, tuning, snippet } = result;
  const scores: Table = {
    caption: "Before and after",
    columns: ["case", "error before", ...SHARES.map((key) => `${key} after`)],
    rows: cases.map(({ name, before, score }) => [
      textCell(name),
      shareCell(before.error),
      ...shareCells(score as Score),
    ]),
  };
  const ranges: Table = {
    caption: "Good ranges, each with the other settings held",
    columns: ["setting", "chosen", "good from", "to"],
    rows: tuning.ranges.map(({ name, value, low, high }) => [textCell(name), ...[value, low, high].map(numberCell)]),
  };
  const { runnerUp } = tuning;
  return toHtml({
    kind: "tune",
    title: "shadowgl tune",
    summary: `error ${formatPercent(tuning.errorBefore)} before, ${formatPercent(tuning.errorAfter)} after`,
    driver: driverOf(result),
    notes: runnerUp
      ? [
          `The scene's own bias is best and stays. The ranges and plots are of the best plain numbers: ${JSON.stringify(runnerUp.settings)}`,
        ]
      : [],
    tables: ranges.rows.length ? [scores, ranges] : [scores],
    plots: tuning.tradeOff.map(({ name, points }) => ({
      title: tuning.worst,
      axis: name,
      points: points.map(({ value, score }) => ({ label: `${value}`, score })),
      chosen: `${tuning.ranges.find((range) => range.name === name)?.value}`,
    })),
    code: snippet ?? JSON.stringify(tuning.settings, null, 2),
    picture: toUrl(path.relative(out, tuning.picture)),
  });
}
