import { mean, significant } from "../../math.js";
import { project } from "../../scene/frustum.js";
import type { Scene } from "../../scene/types.js";
import type { Wording } from "../../scene/wording.js";
import { OWN_WORDING } from "../../scene/wording.js";
import type { Verdict } from "../score.js";
import { FAULT } from "../score.js";
import type { Truth } from "../truth.js";
import { SCORED, samplePoints, traceTruth } from "../truth.js";
import { acneCauses } from "./acne.js";
import { leakCauses } from "./leak.js";
import { findObstruction } from "./obstruction.js";
import { findCauses, samplePixels, typical, units } from "./samples.js";
import { findSoftness } from "./softness.js";
import { findTerminator } from "./terminator.js";

/** Less than this share of the picture is a few stray pixels, with no cause worth naming. */
const NOTICEABLE = 0.0004;
const NOTICEABLE_ALIASING = 0.002;
/** The eye catches motion, so much less of it is worth a word. */
const NOTICEABLE_FLICKER = 0.0001;
/** Cascades pay where the shadows in view lie this many times as far away as the near ones. */
const DEEP_VIEW = 5;

export interface Diagnosis {
  /** Why the shadow is wrong, the weightiest cause first. */
  diagnosis: string[];
  /** Set where the scores say little, because nearly nothing is truly lit. It also leads the diagnosis. */
  notice?: string;
}

export interface DiagnoseOptions {
  /** The mask is another engine's, so the scene's bias and format say nothing of it. */
  isForeign?: boolean;
  wording?: Wording;
  /** Mistakes that are known already, and whether they leave no shadow at all. */
  faults?: string[];
  isOff?: boolean;
}

/** Says in plain words why a shadow is wrong, where a cause can be found. */
export function diagnose(scene: Scene, verdict: Verdict, options: DiagnoseOptions = {}): Diagnosis {
  const { isForeign, wording: words = OWN_WORDING, faults: known = [], isOff } = options;
  const { score, faults, weights, wrongPixels, levels, widerBlur, flicker } = verdict;
  if (score.scored === 0) return { diagnosis: [...known, whyNothingIsScored(scene)] };
  if (isOff) return { diagnosis: known };
  const truth = traceTruth(scene);
  const obstruction = findObstruction(scene, truth, words);
  const notice = obstruction?.message;
  // Any other advice would be to bring the obstruction's own shadow into the picture.
  if (obstruction?.isMistake) return { notice, diagnosis: [obstruction.message] };

  const withFault = (name: keyof typeof FAULT) =>
    samplePixels(
      scene,
      truth,
      wrongPixels.filter((pixel) => faults[pixel] === FAULT[name]),
      weights,
    );
  const explain = (name: "acne" | "leak", causes: typeof acneCauses) =>
    !isForeign && score[name] > NOTICEABLE ? findCauses(withFault(name), score[name], causes(scene, truth, words)) : [];
  const findings = [...explain("leak", leakCauses), ...explain("acne", acneCauses)].sort((a, b) => b.share - a.share);
  const texts = [...(notice ? [notice] : []), ...known, ...findings.map(({ text }) => text)];

  if (widerBlur) {
    const blurrer = isForeign ? "the mask" : (scene.shadow.shader?.label ?? "the shader");
    const cure = widerBlur <= 15 ? `; a pcf filter of size ${2 * widerBlur + 1} would say so` : "";
    texts.push(
      `${blurrer} blurs edges wider than ${words.filter} says, by up to ${widerBlur} texels each way; that is scored as a soft edge, not as a fault${cure}`,
    );
  }
  if (score.aliasing > NOTICEABLE_ALIASING && score.aliasing > score.acne + score.leak) {
    const { piece, texelSize, offset } = typical(withFault("aliasing"));
    const alsoBias =
      !isForeign && offset > texelSize
        ? `, as would a normal bias smaller than ${units(offset)}, which shifts the edges`
        : "";
    const cure = needsCascades(scene, truth)
      ? `one map is stretched over near and far ground; ${words.addCascades}`
      : scene.light.cascades
        ? `raising ${words.mapSize}, or the number of cascades, would reduce it${alsoBias}`
        : `raising ${words.mapSize} or tightening ${words.frustum} would reduce it${alsoBias}`;
    texts.push(`most of the error is aliasing: a texel is ${units(texelSize)} wide at ${piece.phrase}; ${cure}`);
  }
  texts.push(...findSoftness(scene, truth, verdict, words));
  if (flicker && flicker.share > NOTICEABLE_FLICKER) {
    const causes = {
      grid: `the map's texel grid moves in the world from frame to frame, so still shadows crawl; ${scene.light.type === "directional" ? words.holdGrid : "keep the light's direction and cone still"}`,
      cascades: `edges jump where they pass from one cascade to the next; ${words.blendCascades}`,
      other:
        "shadows change from frame to frame though the map's grid holds still; if there is acne, curing it may cure this",
    };
    texts.push(`flicker: ${causes[flicker.cause]}`);
  }
  return { notice, diagnosis: [...new Set([...texts, ...findTerminator(scene, truth, levels, words)])] };
}

function needsCascades(scene: Scene, truth: Truth): boolean {
  const { light, camera } = scene;
  if (light.type !== "directional" || light.cascades || !camera.perspective) return false;
  const distances = samplePoints(scene, 2000, (state) => state === SCORED, truth)
    .map((point) => project(camera, point)[2])
    .sort((a, b) => a - b);
  return distances[Math.floor(distances.length * 0.99)] > DEEP_VIEW * distances[Math.floor(distances.length * 0.2)];
}

export function whyNothingIsScored({ light, unknown }: Scene): string {
  if (unknown?.boxes.length || (unknown && mean([...unknown.pixels]) > 0.05))
    return "no pixel can be scored: what the page draws is not the geometry in its scene";
  const cone = light.type === "spot" ? ` inside its cone of ${significant(light.fov)}°` : "";
  return `no pixel can be scored: the camera sees no receiver that faces the light${cone}`;
}
