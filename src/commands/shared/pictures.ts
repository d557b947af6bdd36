import type { Output } from "../../defaults.js";
import type { Image } from "../../image/image.js";
import type { DrawnOutput, Subject } from "../../scene/subject.js";
import type { Diagnosis } from "../../truth/diagnosis/diagnose.js";
import type { Score, Verdict } from "../../truth/score.js";

/** Makes any of a scene's outputs, from GL and from the ray tracer. Scoring is done if it is asked for or needed. */
export async function makePictures<Wanted extends Output>(
  { scene, draw, blurOf }: Omit<Subject, "vary">,
  outputs: readonly Wanted[],
  options: { score?: boolean; mask?: Image; onDepth?(depth: Image): void } = {},
): Promise<{ images: Record<Wanted, Image>; verdict?: Verdict }> {
  const wanted = new Set<Output>(outputs);
  const scored = options.score || wanted.has("errors");
  const drawn = new Set(
    [...wanted].filter((output): output is DrawnOutput => output !== "truth" && output !== "errors"),
  );
  if (scored) drawn.add("mask");
  if (options.mask) drawn.delete("mask");
  else if (wanted.has("errors")) drawn.add("frame");

  const images: Partial<Record<Output, Image>> = drawn.size ? await draw([...drawn], { onDepth: options.onDepth }) : {};
  const mask = (options.mask ?? images.mask) as Image;
  let verdict: Verdict | undefined;
  if (scored || wanted.has("truth")) {
    const { errorsImage, scoreMask, truthImage } = await import("../../truth/index.js");
    verdict = scored ? scoreMask(scene, mask, options.mask ? "unknown" : await blurOf(mask)) : undefined;
    if (wanted.has("truth")) images.truth = truthImage(scene);
    // Another engine's mask comes with no frame, so it is its own backdrop.
    if (wanted.has("errors") && verdict) images.errors = errorsImage(images.frame ?? mask, verdict);
  }
  const chosen = outputs.map((output) => [output, output === "mask" ? mask : images[output]]);
  return { images: Object.fromEntries(chosen), verdict };
}

/** A case's score and diagnosis. */
export async function judge(
  { scene, wording }: Pick<Subject, "scene" | "wording">,
  verdict: Verdict,
  isForeign = false,
): Promise<Diagnosis & { score: Score }> {
  const { diagnose } = await import("../../truth/index.js");
  return { score: verdict.score, ...diagnose(scene, verdict, { isForeign, wording }) };
}
