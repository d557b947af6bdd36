// Plants faults in random pages. SHADOWGL_SEEDS=N plants every one in each of N rounds; without it, a sample is planted.

import { beforeAll, expect, test } from "vitest";
import { BABYLON_CURES } from "../../src/engines/babylon/inside/cures/table.js";
import { THREE_CURES } from "../../src/engines/three/inside/cures/table.js";
import { bundleBabylon, projectWith } from "./pages.js";
import { cleanPages, plantedPages, plantNames } from "./planted.js";

const rounds = Array.from({ length: Number(process.env.SHADOWGL_SEEDS ?? 1) }, (_, round) => round);
const isChosen = (_, at) => process.env.SHADOWGL_SEEDS || at % 8 === 0;
const planted = rounds.flatMap(plantedPages).filter(isChosen);
const clean = rounds.flatMap(cleanPages).filter(isChosen);
const babylon = bundleBabylon();

/** Scores [name, source] pairs in one run. */
async function scoreAll(pages) {
  const files = Object.fromEntries(pages.map(([name, source]) => [`${name}.html`, source]));
  return (await projectWith({ ...files, "babylon.min.js": babylon }).run("score *.html --jobs 1")).named;
}

const told = ({ name, verdict, findings = [], messages }) =>
  `${name}: ${verdict ?? messages}; ${findings.map(({ level, code, message }) => `${level} [${code}] ${message}`).join("; ")}`;

let found = {};
let pasted = {};
const fixOf = ({ name }) => found[name].findings?.[0]?.fix;

beforeAll(async () => {
  found = await scoreAll([...planted, ...clean].map(({ name, page }) => [name, page()]));
  pasted = await scoreAll(planted.filter(fixOf).map((each) => [each.name, each.page(fixOf(each))]));
}, 300_000 * rounds.length);

test("every cure has a fault planted for it", () => {
  expect(plantNames("three")).toEqual(expect.arrayContaining(Object.keys(THREE_CURES)));
  expect(plantNames("babylon")).toEqual(expect.arrayContaining(Object.keys(BABYLON_CURES)));
});

test("a planted fault makes the page faulty, and a note does not", () => {
  const misjudged = planted.filter(({ name, level }) => found[name].verdict !== (level === "note" ? "good" : "faulty"));
  expect(misjudged.map(({ name }) => told(found[name]))).toEqual([]);
});

test("the first finding names the fault, 95 times in 100", () => {
  const missed = planted.filter(({ name, code }) => found[name].findings?.[0]?.code !== code);
  const share = 1 - missed.length / planted.length;
  expect(share, missed.map(({ name }) => told(found[name])).join("\n")).toBeGreaterThanOrEqual(0.95);
});

test("pasting the first finding's fix makes the page good", () => {
  const uncured = planted.flatMap((each) => {
    const after = pasted[each.name];
    if (!after) return `no fix for ${told(found[each.name])}`;
    // A page with only a note was good already, so the note must go too.
    const isCured = after.verdict === "good" && !after.findings.some(({ code, fix }) => fix && code === each.code);
    return isCured ? [] : `${told(after)}\nafter ${fixOf(each)}`;
  });
  expect(uncured).toEqual([]);
});

test("every clean page is good", () => {
  expect(clean.filter(({ name }) => found[name].verdict !== "good").map(({ name }) => told(found[name]))).toEqual([]);
});
