import { displayPath } from "../../files.js";
import { formatCount } from "../../limits.js";
import type { RunResult } from "../../report/result.js";
import { SHARES } from "../../report/result.js";
import { indent, noticeLines, sharesOf, table } from "../../report/terminal.js";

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
  const findings = scored.map(({ diagnosis = [], notice }) => diagnosis.filter((text) => text !== notice));
  return [...noticeLines(cases), header, ...rows.flatMap((row, at) => [row, ...findings[at].map(indent)])];
}
