// What no harness could beat: Node with a bare context; or, given a scene, the time of the two passes with read-back.
import { getDriver, loadScene, render } from "../dist/index.js";
import { median } from "./shared.js";

const [file] = process.argv.slice(2);
await getDriver();
if (file) {
  const times = [];
  for (let step = 0; step < 40; step++) {
    // The light moves, so that the depth pass is not reused.
    const scene = await loadScene(file, { set: { "light.position": [5 + step / 100, 10, 5] } });
    const start = performance.now();
    await render(scene);
    times.push(performance.now() - start);
  }
  console.log(median(times));
}
