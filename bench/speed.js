// shadowgl against three.js in headless Chromium, on the same triangles, at 800×600 with a 1024 map.
// Name sections to run only those: node bench/speed.js cold batch sweep scale large
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import path from "node:path";
import { loadScenes } from "../dist/index.js";
import { measureInTurn, runOnce } from "./measure.js";
import { header, inProject, row, scratchFolder } from "./shared.js";
import { bundlePage, toPeerScene } from "./three/peer.js";

const folder = scratchFolder();
const wants = (section) => process.argv.length === 2 || process.argv.includes(section);
const shadowgl = (...args) => [inProject("bin/shadowgl.js"), ...args];
const peerFolder = path.join(folder, "peer");
const peer = (count) => [inProject("bench/peer-run.js"), peerFolder, `${count}`];
const show = (name, { ms, largest, total }, ratio = "") =>
  row(name, `${ms.toFixed(0)} ms`, `${largest.toFixed(0)} MB`, `${total.toFixed(0)} MB`, ratio);
const times = (a, b) => `${(a / b).toFixed(2)}×`;

const OBJECTS = [
  { name: "floor", shape: "plane", size: [10, 10] },
  { name: "crate", shape: "box", size: [2, 2, 2], position: [2, 1, 0] },
  { name: "ball", shape: "sphere", radius: 1, position: [-1, 1, 1] },
];

/** Writes `count` scene files, each with its own camera and light, so that no pass can be reused. */
function writeScenes(count, objects = OBJECTS, name = `scenes-${count}`) {
  mkdirSync(path.join(folder, name));
  for (let index = 0; index < count; index++) {
    const camera = { position: [-4 + (8 * index) / count, 6, 10], target: [0, 0, 0] };
    const light = { position: [5, 10, 5 - (10 * index) / count], target: [0, 0, 0] };
    writeFileSync(path.join(folder, name, `${index}.json`), JSON.stringify({ camera, light, objects }));
  }
  return name;
}

async function preparePeer(count) {
  const frames = (await loadScenes(path.join(folder, `scenes-${count}`))).map(toPeerScene);
  const camera = { left: -5, right: 5, top: 5, bottom: -5, near: 0.5, far: 30 };
  const settings = { bias: -0.002, normalBias: 0, shadowSide: "double", mapSize: 1024, type: "BasicShadowMap", camera };
  const prepared = { settings, meshes: frames[0].meshes, frames: frames.map(({ meshes: _, ...frame }) => frame) };
  writeFileSync(path.join(peerFolder, `frames-${count}.json`), JSON.stringify(prepared));
}

const testOf = (count) => shadowgl("test", `scenes-${count}`, "--goldens", `goldens-${count}`);
mkdirSync(peerFolder);
writeFileSync(path.join(peerFolder, "page.js"), await bundlePage());
for (const count of [1, 100]) {
  writeScenes(count);
  await preparePeer(count);
}
const one = path.join("scenes-1", "0.json");
if (wants("batch") || wants("scale")) await runOnce([...testOf(100), "--update"], folder);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}; medians, with peak memory`);
header("run", "time", "largest process", "all processes", "ratio");

if (wants("cold")) {
  const [context, ours, theirs] = await measureInTurn(
    [[inProject("bench/floor.js")], shadowgl("render", one), peer(1)],
    9,
    folder,
  );
  show("floor: Node and a bare context", context);
  row(
    "floor: both passes with read-back",
    `${Number((await runOnce([inProject("bench/floor.js"), one], folder)).stdout).toFixed(0)} ms`,
    "",
    "",
    "",
  );
  show("three.js: one frame from cold", theirs);
  show("`render`: one scene from cold", ours, `${times(theirs.ms, ours.ms)} faster`);
  const [tune] = await measureInTurn([shadowgl("tune", one, "--for", "three")], 3, folder);
  show("`tune --for three`", tune, `${times(tune.ms, theirs.ms)} one cold three.js`);
}

if (wants("batch")) {
  await runOnce(peer(100), folder);
  const [ours, theirs] = await measureInTurn([testOf(100), peer(100)], 5, folder);
  show("three.js: 100 frames, diffed", theirs);
  show("`test`: 100 passing cases", ours, `${times(theirs.ms, ours.ms)} faster`);
}

if (wants("sweep")) {
  const [score, sweep] = await measureInTurn(
    [shadowgl("score", one), shadowgl("compare", one, "--sweep", "shadow.bias=0..0.01:100")],
    3,
    folder,
  );
  show("`score`", score);
  show("`compare`: 100 biases", sweep, `${times(sweep.ms, score.ms)} one score`);
}

if (wants("scale")) {
  writeScenes(1000);
  await runOnce([...testOf(1000), "--update"], folder);
  const [small, large] = await measureInTurn([testOf(100), testOf(1000)], 1, folder);
  show(
    "`test`: 1,000 passing cases",
    large,
    `${times(large.ms, small.ms)} the time of 100, ${times(large.total, small.total)} the memory`,
  );
}

if (wants("large")) {
  const withBall = (segments) =>
    shadowgl(
      "score",
      writeScenes(1, OBJECTS.with(2, { ...OBJECTS[2], segments }), `ball-${segments}`),
      "--outputs",
      "frame,depth",
    );
  const [small, large] = await measureInTurn([withBall(318), withBall(1002)], 3, folder);
  show("`score`: 100,000 triangles", small);
  show("`score`: 1,000,000 triangles", large, `${times(large.ms, small.ms)} the time of 100,000`);
}
