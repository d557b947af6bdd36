// Tunes one case for three.js, then has real three.js draw it, and scores its masks as `score --mask` does.
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { loadScene, readPng, score, tuneScenes } from "../../dist/index.js";
import { boundingSphereSettings, toPeerScene } from "./peer.js";

/** Returns the error that tuning predicts, and for each peer the errors that three.js shows tuned and untuned. */
export async function proveTuning(peers, file, { out, variant, set }) {
  const options = { out, variant, set };
  const { three, predicted } = await tuneScenes(file, { ...options, for: "three" });
  const scene = await loadScene(file, options);
  const errorWith = async (peer, settings) => {
    const mask = path.join(out, "three.mask.png");
    mkdirSync(out, { recursive: true });
    writeFileSync(mask, await peer.draw(toPeerScene(scene), { ...three, ...settings }, true));
    return (await score(scene, { mask: await readPng(mask) })).error;
  };
  // Front-sided materials cast from their back faces, and double-sided ones from both.
  const untuned = boundingSphereSettings(scene);
  const shown = [];
  for (const peer of peers) {
    shown.push({
      tuned: await errorWith(peer, {}),
      frontSided: await errorWith(peer, { ...untuned, shadowSide: "back" }),
      doubleSided: await errorWith(peer, { ...untuned, shadowSide: "double" }),
    });
  }
  return { three, predicted: predicted.error, shown };
}
