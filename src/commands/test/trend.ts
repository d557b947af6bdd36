import { type Image, toRgba } from "../../image/image.js";
import { formatCount } from "../../limits.js";
import type { Trend } from "../../report/result.js";
import type { Subject } from "../../scene/subject.js";
import { LIT, SCORED, traceTruth } from "../../truth/truth.js";

/** Sums of red, green and blue that are no further apart than this count as the same colour. */
const SAME = 4;

export const UNKNOWN_TREND: Trend = {
  direction: "unknown",
  message: "more than the shadow changed, so the truth cannot say which is better",
};

function brightness(image: Image): Uint16Array {
  const { data } = toRgba(image);
  return new Uint16Array(data.length / 4).map(
    (_, pixel) => data[pixel * 4] + data[pixel * 4 + 1] + data[pixel * 4 + 2],
  );
}

/**
 * Says whether `actual` is nearer to the truth than `golden`. A golden holds no mask, so each of its pixels is
 * placed between what the scene looks like all lit and all shadowed. If many fit neither, more than the shadow changed.
 */
export async function findTrend({ scene, drawEvenly }: Subject, golden: Image, actual: Image): Promise<Trend> {
  const [lit, dark] = [await drawEvenly(1), await drawEvenly(1 - scene.shadow.strength)].map(brightness);
  const [before, after] = [brightness(golden), brightness(actual)];
  const { states } = traceTruth(scene);
  let [changed, unexplained, wrongBefore, wrongAfter] = [0, 0, 0, 0];
  for (let pixel = 0; pixel < states.length; pixel++) {
    if (Math.abs(before[pixel] - after[pixel]) <= SAME) continue;
    changed++;
    if (before[pixel] > lit[pixel] + SAME || before[pixel] < dark[pixel] - SAME) unexplained++;
    if (!(states[pixel] & SCORED)) continue;
    const isWrong = (value: number) => value * 2 >= lit[pixel] + dark[pixel] !== Boolean(states[pixel] & LIT);
    if (isWrong(before[pixel])) wrongBefore++;
    if (isWrong(after[pixel])) wrongAfter++;
  }
  if (unexplained > changed * 0.1) return UNKNOWN_TREND;

  const counts = `of the changed pixels, ${formatCount(wrongBefore)} were wrong and ${formatCount(wrongAfter)} are now`;
  const direction = wrongAfter < wrongBefore ? "closer" : wrongAfter > wrongBefore ? "further" : "same";
  const words = { closer: "moved closer to", further: "moved further from", same: "is as near as before to" };
  return { direction, wrongBefore, wrongAfter, message: `the shadow ${words[direction]} the truth: ${counts}` };
}
