import path from "node:path";
import { writeWhole } from "../../files.js";
import type { Image } from "../../image/image.js";
import { formatPercent } from "../../image/percent.js";
import { encodePng } from "../../image/png-write.js";
import type { CaseResult } from "../../results/case.js";
import { locateError } from "../../scene/file/blame.js";
import type { CaseSpec } from "../../scene/file/cases.js";
import { resolveCase } from "../../scene/resolve.js";
import type { Scene } from "../../scene/types.js";
import type { Score, Verdict } from "../../truth/score.js";

/** Resolves a case, and completes the result that `work` makes of it. */
export async function withScene<Extra extends Partial<CaseResult>>(
  spec: CaseSpec,
  work: (scene: Scene) => Promise<Extra>,
): Promise<CaseResult & Extra> {
  const start = performance.now();
  const scene = await resolveCase(spec);
  try {
    const extra = await work(scene);
    return { ...describeCase(spec, scene), timeMs: Math.round(performance.now() - start), ...extra };
  } catch (error) {
    throw locateError(error, spec.provenance);
  }
}

export function describeCase({ name, file }: CaseSpec, { description, warnings, meshes, files }: Scene): CaseResult {
  const triangles = meshes.reduce((sum, mesh) => sum + mesh.triangles.count, 0);
  const result: CaseResult = {
    name,
    status: "rendered",
    scene: file,
    files: {},
    messages: [],
    warnings,
    triangles,
    inputs: files,
  };
  return description ? { ...result, description } : result;
}

export function pictureFile(folder: string, name: string, output: string): string {
  return path.resolve(folder, `${name}.${output}.png`);
}

/** Writes `<folder>/<name>.<output>.png` for each image, or PNG that is being encoded, and returns the paths. */
export async function writePictures(
  folder: string,
  name: string,
  images: Record<string, Image | Promise<Buffer>>,
): Promise<Record<string, string>> {
  const written = Object.entries(images).map(async ([output, image]) => {
    const file = pictureFile(folder, name, output);
    writeWhole(file, await (image instanceof Promise ? image : encodePng(image)));
    return [output, file];
  });
  return Object.fromEntries(await Promise.all(written));
}

export async function judge(
  scene: Scene,
  verdict: Verdict,
  ownMask = true,
): Promise<Required<Pick<CaseResult, "score" | "diagnosis">>> {
  const { diagnose } = await import("../../truth/index.js");
  return {
    score: verdict.score,
    diagnosis: diagnose(scene, verdict, ownMask),
  };
}

/** A message for each bound that the score breaks. */
export function checkBounds(bounds: Scene["expect"], score: Score): string[] {
  const entries = Object.entries(bounds);
  if (score.scored === 0 && entries.length > 0)
    return ["expect cannot be checked: no pixel shows a receiver that faces the light"];
  return entries.flatMap(([name, { min = 0, max = 1 }]) => {
    const value = score[name as keyof Score];
    if (value >= min && value <= max) return [];
    return `${name} is ${formatPercent(value)}; expected ${value > max ? `at most ${formatPercent(max)}` : `at least ${formatPercent(min)}`}`;
  });
}
