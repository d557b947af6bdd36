// Ranks the filters against the soft truth, and times a soft score against a hard one.
import { spawnSync } from "node:child_process";
import { compareScenes } from "../dist/index.js";
import { header, inProject, median, percent, row, scratchFolder } from "./shared.js";

const out = scratchFolder();
const [hardening, bleeding] = ["hardening", "bleeding"].map((name) => inProject(`scenes/soft/${name}.json`));
const casesOf = async (file, variant, options) => (await compareScenes(file, { out, variant, ...options })).cases;

const sizes = [3, 5, 7, 9, 11, 13, 15, 19, 25, 31].map((size) => `pcf:${size}`);
const filters = [
  "hard",
  (await casesOf(hardening, "pcss", { filters: sizes }))[0].label,
  "disk",
  "pcss",
  "vsm",
  "evsm",
  "msm",
];
const bled = await casesOf(bleeding, "vsm", { filters });
const ranked = await casesOf(hardening, "pcss", { filters });
const hardMs = ranked.find(({ label }) => label === "hard").timeMs;
header("filter", "`hardening`: error", "time, over `hard`", "memory", "`bleeding`: leak");
for (const { label, score, timeMs, memoryBytes } of ranked)
  row(
    label,
    percent(score.error),
    `${(timeMs / hardMs).toFixed(1)}×`,
    `${memoryBytes / 2 ** 20} MiB`,
    percent(bled.find((each) => each.label === label).score.leak),
  );

function timeScore(...settings) {
  const start = performance.now();
  const flags = ["size=[800,600]", ...settings].flatMap((setting) => ["--set", setting]);
  const { status } = spawnSync(process.execPath, [
    inProject("bin/shadowgl.js"),
    "score",
    hardening,
    "--variant",
    "pcss",
    "-o",
    out,
    ...flags,
  ]);
  if (status !== 0) throw new Error("score failed");
  return performance.now() - start;
}
const ratios = [1, 2, 3].map(() => timeScore() / timeScore("light.angularDiameter=0", "shadow.filter=hard"));
console.log(`\nA soft score with pcss takes ${median(ratios).toFixed(1)}× the time of a hard one.`);
