import { formatPercent } from "../../image/percent.js";
import { formatCount } from "../../limits.js";
import { SHARES } from "../../report/result.js";
import { indent, noticeLines, sharesOf, showPath, table } from "../../report/terminal.js";
import { plain } from "../../report/text.js";
import type { Score } from "../../truth/score.js";
import type { TuneResult } from "./result.js";

export function tuneLines({ cases, tuning, snippet, report, written }: TuneResult): string[] {
  const isEmulated = snippet && "shadow.bias" in tuning.settings;
  const rows = cases.flatMap(({ name, before, score }) => [
    [name, isEmulated ? "three.js's defaults" : "before", ...sharesOf(before)],
    ["", snippet ? "tuned" : "after", ...sharesOf(score as Score)],
  ]);
  const settingLines = (settings: object) =>
    Object.entries(settings).map(([key, value]) => indent(`${key} = ${JSON.stringify(value)}`));
  const lines = [
    ...noticeLines(cases),
    ...tuning.notes.flatMap((note) => [plain(note), ""]),
    ...table([["case", "", ...SHARES], ...rows]),
    "",
  ];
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
