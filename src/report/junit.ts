import type { CaseResult, RunResult } from "./result.js";
import { escapeMarkup, plain } from "./text.js";

function testCase({
  name,
  status,
  scene,
  description,
  messages,
  diagnosis = [],
  trend,
  files,
  timeMs = 0,
}: CaseResult): string {
  const open = `    <testcase name="${escapeMarkup(plain(name))}" classname="${escapeMarkup(plain(scene ?? "shadowgl"))}" time="${timeMs / 1000}"`;
  const tag = { failed: "failure", missing: "failure", error: "error" }[status as string];
  if (!tag) return `${open}/>`;
  const details = [
    ...messages,
    ...(trend ? [trend.message] : []),
    ...diagnosis,
    description ?? [],
    Object.values(files),
  ].flat();
  const body = `<${tag} type="${status}" message="${escapeMarkup(plain(messages[0] ?? status))}">${escapeMarkup(details.join("\n"))}</${tag}>`;
  return `${open}>\n      ${body}\n    </testcase>`;
}

export function toJunit({ cases }: RunResult): string {
  const count = (...statuses: string[]) => cases.filter(({ status }) => statuses.includes(status)).length;
  const seconds = cases.reduce((sum, { timeMs = 0 }) => sum + timeMs, 0) / 1000;
  const totals = `name="shadowgl" tests="${cases.length}" failures="${count("failed", "missing")}" errors="${count("error")}" time="${seconds}"`;
  const lines = [
    `<testsuites ${totals}>`,
    `  <testsuite ${totals}>`,
    ...cases.map(testCase),
    "  </testsuite>",
    "</testsuites>",
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join("\n")}\n`;
}
