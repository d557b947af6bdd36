// The tables of bias strategies in docs/measurements.md: each strategy on each hard scene, and `auto` against a sweep.
import { compareScenes, loadScene, STRATEGIES, score } from "../dist/index.js";
import { hardCases, header, inProject, mean, percent, row, scratchFolder } from "./shared.js";
import { withBoundingSphere } from "./three/peer.js";

const out = scratchFolder();
const hard = inProject("scenes/hard/*.json");
const presets = await compareScenes(hard, { out });
const constants = await compareScenes(hard, { out, sweeps: ["shadow.bias=0,1e-7..0.1:49:log"] });
const find = (name, strategy) => presets.cases.find((each) => each.base === name && each.strategy === strategy).score;

header("error", ...STRATEGIES);
for (const { name } of hardCases()) row(name, ...STRATEGIES.map((strategy) => percent(find(name, strategy).error)));
row(
  "**mean**",
  ...STRATEGIES.map((strategy) => percent(presets.summary.find(({ label }) => label === strategy).mean.error)),
);

header(
  "scene",
  "`auto`: acne + leak",
  "`auto`: error",
  "best of 50 constants",
  "`auto`, frustum around the bounding sphere",
);
const sunlit = [];
for (const { name, file, variant } of hardCases()) {
  const auto = find(name, "auto");
  const best = constants.cases.find((each) => each.base === name && each.rank === 1).score;
  const scene = await loadScene(file, { variant });
  let loose = "";
  if (scene.light.type === "directional") {
    sunlit.push([auto.error, (await score(withBoundingSphere(scene))).error]);
    loose = percent(sunlit.at(-1)[1]);
  }
  row(name, percent(auto.acne + auto.leak), percent(auto.error), percent(best.error), loose);
}
row(
  "**mean of the sunlit**",
  "",
  percent(mean(sunlit.map(([fitted]) => fitted))),
  "",
  percent(mean(sunlit.map(([, loose]) => loose))),
);
