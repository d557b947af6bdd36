// The peer's side of the speed benchmark: three.js in Chromium draws each prepared frame, writes it, and diffs it.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { openPeer } from "./three/peer.js";

const [rasteriser, file] = process.argv.slice(2);
const folder = path.dirname(file);
const { frames, settings, meshes } = JSON.parse(readFileSync(file, "utf8"));
const peer = await openPeer({ script: readFileSync(path.join(folder, "page.js"), "utf8"), rasteriser });

async function check(png, golden) {
  if (!existsSync(golden)) return writeFileSync(golden, png);
  const [{ PNG }, { default: pixelmatch }] = await Promise.all([import("pngjs"), import("pixelmatch")]);
  const [a, b] = [png, readFileSync(golden)].map((bytes) => PNG.sync.read(bytes));
  if (pixelmatch(a.data, b.data, null, a.width, a.height) > 0) throw new Error(`${golden} differs`);
}

const draw = (index) => frames[index] && peer.draw({ ...frames[index], meshes }, settings);
// The browser draws the next frame while this process diffs the last.
for (let index = 0, next = draw(0); index < frames.length; index++) {
  const png = await next;
  next = draw(index + 1);
  if (frames.length === 1) writeFileSync(path.join(folder, "one.png"), png);
  else await check(png, path.join(folder, `${rasteriser}-${index}.png`));
}
await peer.close();
