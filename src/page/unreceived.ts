import { MISS } from "../scene/geometry/tracer.js";
import type { Scene } from "../scene/types.js";
import { byPiece, listPieces, pieceOf } from "../truth/pieces.js";
import { SurfacePoint } from "../truth/surface.js";
import { LIT, lookAtPixel, traceTruth } from "../truth/truth.js";

const SAMPLES = 20_000;
/** Shadows over less than this share of the frame are not missed. */
const NOTICEABLE = 0.001;

/**
 * Names the meshes that most of the shadows in view would fall on, if they received any. The scores leave such meshes
 * out. Fewer shadows than that may well be left off by choice, as on small things that only cast.
 *
 * @param wouldReceive Whether the scene's mesh at an index lacks only the mark to receive.
 */
export function findUnreceived(scene: Scene, wouldReceive: boolean[]): string | undefined {
  if (!wouldReceive.includes(true)) return undefined;
  const { tracer, states, seen, scored, lit } = traceTruth(scene);
  const point = new SurfacePoint(tracer, scene.light);
  const stride = Math.floor(states.length / SAMPLES) | 1;
  const missed: number[] = [];
  for (let pixel = 0; pixel < states.length; pixel += stride) {
    const mesh = states[pixel] === LIT && !scene.unknown?.pixels[pixel] ? tracer.meshIndexOf(seen[pixel]) : MISS;
    if (!wouldReceive[mesh]) continue;
    lookAtPixel(point, scene, pixel, seen);
    const blocker = point.isInsideCone() ? point.blocker() : MISS;
    if (blocker !== MISS && tracer.meshIndexOf(blocker) !== mesh) missed.push(point.triangle);
  }
  if (missed.length * stride <= Math.max(scored - lit, states.length * NOTICEABLE)) return undefined;
  const pieces = missed.map((triangle) => pieceOf(scene, tracer, triangle));
  const chief = byPiece(pieces, (piece) => piece).filter((group, rank) => !rank || group.length > missed.length / 10);
  return `most of the shadows in view are missing, and are not scored: they fall on ${listPieces(chief.flat())}`;
}
