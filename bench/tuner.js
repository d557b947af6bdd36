// The tuner against trying its whole grid. Small pictures keep that to a minute or two a scene.
import { tuneScenes } from "../dist/index.js";
import { hardCases, header, row, scratchFolder } from "./shared.js";

const options = {
  out: scratchFolder(),
  for: "three",
  set: { size: [240, 180], "shadow.mapSize": 128, "shadow.filter": "hard" },
};
const precise = (share) => `${(share * 100).toFixed(4)}%`;
header("scene", "tuned error", "the grid's best", "renders", "the grid's renders");
for (const { name, file, variant } of hardCases().filter((each) => !/pcf[59]|wall-0\.|5deg/.test(each.name))) {
  const { tuning } = await tuneScenes(file, { ...options, variant });
  const whole = await tuneScenes(file, { ...options, variant, exhaustive: true });
  row(name, precise(tuning.errorAfter), precise(whole.tuning.errorAfter), tuning.renders, tuning.gridRenders);
}
