import { plain } from "../../report/text.js";
import type { Comparison } from "./result.js";

const SCORES = ["acne", "leak", "aliasing", "error", "falseShadow", "falseLight", "scored"] as const;

function cell(value: unknown): string {
  if (value === undefined) return "";
  if (typeof value === "number") return String(value);
  // A spreadsheet would run text that starts like a formula.
  const text = plain(typeof value === "string" ? value : JSON.stringify(value)).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row a case. Scores are shares in 0..1. */
export function toCsv({ cases, sweeps }: Comparison): string {
  const header = [
    "case",
    "scene",
    "rank",
    "strategy",
    ...sweeps,
    ...SCORES,
    "timeMs",
    "settings",
    "status",
    "penumbra",
    "flicker",
    "memoryBytes",
  ];
  const rows = cases.map(({ name, base, rank, strategy, values, score, timeMs, settingsText, status, memoryBytes }) => [
    ...[name, base, rank, strategy],
    ...sweeps.map((path) => values[path]),
    ...SCORES.map((key) => score?.[key]),
    ...[timeMs, settingsText, status, score?.penumbra, score?.flicker, memoryBytes],
  ]);
  return [header, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`).join("");
}
