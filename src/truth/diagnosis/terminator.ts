import { dot } from "../../math.js";
import { towardLight } from "../../scene/frustum.js";
import type { Scene } from "../../scene/types.js";
import type { Wording } from "../../scene/wording.js";
import type { Piece } from "../pieces.js";
import { listPieces, pieceOf } from "../pieces.js";
import { SurfacePoint } from "../surface.js";
import type { Truth } from "../truth.js";
import { AVERTED, lookAtPixel } from "../truth.js";
import { blockersOf, smoothNormal, spreadPixels } from "./samples.js";

/** Smooth shading this bright, cut off by a face, is a step that the eye sees. A sphere of 32 segments stays under it. */
const VISIBLE_STEP = 0.2;
const SAMPLES = 4000;
const LEAST_SHARE = 0.0001;

/**
 * Finds the shadow terminator: faces that look away from the light, and so are shadowed, where their smooth normals
 * still look at it. The scores leave such faces out, since the ray tracer agrees with the map there.
 */
export function findTerminator(scene: Scene, truth: Truth, levels: Uint8Array, words: Wording): string[] {
  const { tracer, states } = truth;
  const point = new SurfacePoint(tracer, scene.light);
  const steps: Piece[] = [];
  const pixels = spreadPixels(truth, (pixel) => Number(states[pixel] === AVERTED && levels[pixel] < 128), SAMPLES);
  const weight =
    states.reduce((sum, state, pixel) => sum + Number(state === AVERTED && levels[pixel] < 128), 0) / pixels.length;
  for (const pixel of pixels) {
    lookAtPixel(point, scene, pixel);
    const { receiveShadow, material } = scene.meshes[tracer.meshIndexOf(point.triangle)];
    const normal =
      receiveShadow && material.shading !== "unlit" && point.isInsideCone() && smoothNormal(scene, tracer, point);
    if (!normal) continue;
    if (dot(normal, towardLight(scene.light, point.position)) * Math.sign(dot(normal, point.normal)) < VISIBLE_STEP)
      continue;
    // In another object's shadow, no step shows.
    const piece = pieceOf(scene, tracer, point.triangle);
    if (blockersOf(scene, tracer, point).every((blocker) => blocker.piece.phrase === piece.phrase)) steps.push(piece);
  }
  if (!(steps.length * weight > LEAST_SHARE * states.length)) return [];
  return [
    `the shadow terminator shows as dark steps on ${listPieces(steps)}: its normals are smooth, but its faces are few and shadow themselves whole; ${words.smoothTerminator}`,
  ];
}
