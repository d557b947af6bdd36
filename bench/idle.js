// What a page pays for being watched, until it is asked to measure: its frame time, over that of the same page alone.
import { buildSync } from "esbuild";
import { watchShadows } from "../dist/playwright.js";
import { launchChromium } from "../scripts/chromium.js";
import { inProject, median } from "./shared.js";

const ROUNDS = 60;
const FRAMES = 3;

/** Each makes `count` balls of so many `segments` over a floor, and sets `render`. */
const ENGINES = {
  "three.js": `import * as THREE from "three";
    const renderer = new THREE.WebGLRenderer({ canvas });
    renderer.shadowMap.enabled = true;
    const [scene, camera] = [new THREE.Scene(), new THREE.PerspectiveCamera(45, 4 / 3)];
    camera.position.set(0, 6, 6);
    camera.lookAt(0, 0, 0);
    const light = Object.assign(new THREE.DirectionalLight(), { castShadow: true });
    light.position.set(3, 6, 2);
    const add = (geometry) => Object.assign(new THREE.Mesh(geometry, material), { castShadow: true, receiveShadow: true });
    const material = new THREE.MeshStandardMaterial();
    scene.add(light, add(new THREE.BoxGeometry(20, 0.1, 20)));
    for (const place of places) scene.add(add(new THREE.SphereGeometry(0.1, segments, segments).translate(...place)));
    window.render = () => renderer.render(scene, camera);`,
  "Babylon.js": `import * as B from "@babylonjs/core";
    const scene = new B.Scene(new B.Engine(canvas));
    new B.FreeCamera("", new B.Vector3(0, 6, 6)).setTarget(B.Vector3.Zero());
    const shadows = new B.ShadowGenerator(512, new B.DirectionalLight("", new B.Vector3(-3, -6, -2)));
    B.CreateGround("", { width: 20, height: 20 }).receiveShadows = true;
    for (const place of places) {
      const ball = B.CreateSphere("", { diameter: 0.2, segments: segments / 2 });
      ball.position.set(...place);
      shadows.addShadowCaster(ball);
    }
    scene.executeWhenReady(() => { window.render = () => scene.render(); });`,
};
const LOADS = {
  "many draws": { count: 1500, segments: 4, size: [200, 150] },
  "many pixels": { count: 20, segments: 32, size: [800, 600] },
};

/** Runs in the page. Reading a pixel waits for the frame to be drawn. On a fast GPU, only the script would count. */
async function timeFrames(count) {
  const gl = document.querySelector("canvas").getContext("webgl2");
  const times = [];
  while (times.length < count) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    window.render();
    const script = performance.now() - start;
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    times.push({ script, whole: performance.now() - start });
  }
  return times;
}

const browser = await launchChromium("mesa");

async function open(script, { count, segments, size: [width, height] }, isWatched) {
  const page = await browser.newPage({ viewport: { width, height } });
  if (isWatched) await watchShadows(page);
  const places = Array.from({ length: count }, (_, at) => [3 * Math.sin(at), 0.5, 3 * Math.sin(at * 1.7)]);
  await page.setContent(`<canvas id="canvas" width="${width}" height="${height}"></canvas>`);
  await page.addScriptTag({ content: `const [places, segments] = ${JSON.stringify([places, segments])}; ${script}` });
  await page.waitForFunction(() => window.render);
  await page.evaluate(timeFrames, 10 * FRAMES);
  return page;
}

for (const [engine, contents] of Object.entries(ENGINES)) {
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: inProject("") },
    bundle: true,
    write: false,
  }).outputFiles;
  for (const [name, load] of Object.entries(LOADS)) {
    const pages = [await open(text, load, false), await open(text, load, true)];
    const rounds = [];
    while (rounds.length < ROUNDS) {
      const round = [];
      for (const at of rounds.length % 2 ? [0, 1] : [1, 0]) round[at] = await pages[at].evaluate(timeFrames, FRAMES);
      rounds.push(round);
    }
    // With few draws, the script is quicker than the page's clock can tell.
    for (const part of load.count > 100 ? ["whole", "script"] : ["whole"]) {
      const times = rounds.map((round) => round.map((frames) => median(frames.map((frame) => frame[part]))));
      const alone = median(times.map(([time]) => time));
      const ratio = median(times.map(([plain, watched]) => watched / plain));
      console.log(
        `${engine}, ${name}, ${part}: ${alone.toFixed(1)} ms alone, and ${ratio.toFixed(3)}× that when watched`,
      );
    }
    for (const page of pages) await page.close();
  }
}
await browser.close();
