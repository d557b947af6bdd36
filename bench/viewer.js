// Times a frame of the viewer while the camera is dragged, against the two passes alone. Both run on Mesa.
import { compareScenes, view } from "../dist/index.js";
import { launchChromium } from "../scripts/chromium.js";
import { inProject, median, scratchFolder } from "./shared.js";

const [scene = inProject("scenes/hard/worlds/street.json")] = process.argv.slice(2);
// Each size is a new map, so each case runs both passes.
const { cases } = await compareScenes(scene, {
  out: scratchFolder(),
  sweeps: ["shadow.mapSize=1022,1023,1024,1025,1026"],
});
const passes = median(cases.map(({ timeMs }) => timeMs));

const [viewer, browser] = await Promise.all([view(scene), launchChromium("mesa")]);
const page = await browser.newPage();
await page.goto(viewer.url);
await page.waitForSelector('#findings[aria-busy="false"]');
await page.evaluate(() => performance.clearMeasures());
await page.mouse.move(300, 300);
await page.mouse.down();
await page.mouse.move(500, 330, { steps: 60 });
await page.mouse.up();
const frames = await page.evaluate(() => performance.getEntriesByName("draw").map(({ duration }) => duration));
await Promise.all([viewer.close(), browser.close()]);
console.log(
  `The two passes take ${passes.toFixed(0)} ms, and a frame while dragging ${median(frames).toFixed(0)} ms (of ${frames.length}): ${(median(frames) / passes).toFixed(2)}×.`,
);
