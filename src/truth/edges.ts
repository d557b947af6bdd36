import { addScaled, dot, subtract, type Vec3 } from "../math.js";
import { faceAt, project, unproject } from "../scene/frustum.js";
import { filterRadius } from "../scene/sampling.js";
import type { Frustum, Scene } from "../scene/types.js";
import { SurfacePoint } from "./surface.js";
import { MISS } from "./tracer.js";
import { LIT, lookAtPixel, type Truth } from "./truth.js";

const UNKNOWN = 0;
const NEAR_EDGE = 1;
const CLEAR = 2;

/** How many faces a walk crosses before it stops where it is, as in the bottom of a groove. */
const MOST_STEPS = 12;

/**
 * Tells whether a true shadow edge lies within one texel, plus the filter's radius, of a pixel's point.
 * It walks over the surface to places that far away in the map, and asks whether the light is different there.
 * Walls stop the walk, so light under a wall is never excused by the sunshine on its other side.
 */
export class EdgeFinder {
  private readonly known: Uint8Array;
  private readonly start: SurfacePoint;
  private readonly walker: SurfacePoint;
  /** Offsets in texels. */
  private readonly probes: [number, number][] = [];

  constructor(
    private readonly scene: Scene,
    private readonly truth: Truth,
  ) {
    this.known = new Uint8Array(truth.states.length);
    this.start = new SurfacePoint(truth.tracer, scene.light);
    this.walker = new SurfacePoint(truth.tracer, scene.light);
    const reach = 1 + filterRadius(scene.shadow.filter);
    const rings = Math.min(3, Math.ceil(reach));
    for (let ring = rings; ring > 0; ring--) {
      for (let spoke = 0; spoke < 8; spoke++) {
        const angle = ((spoke + (rings - ring) / 2) * Math.PI) / 4;
        this.probes.push([(Math.cos(angle) * reach * ring) / rings, (Math.sin(angle) * reach * ring) / rings]);
      }
    }
  }

  isNearEdge(pixel: number): boolean {
    if (this.known[pixel] === UNKNOWN) this.known[pixel] = this.search(pixel) ? NEAR_EDGE : CLEAR;
    return this.known[pixel] === NEAR_EDGE;
  }

  private search(pixel: number): boolean {
    const { scene, start } = this;
    const { mapSize } = scene.shadow;
    const isLit = (this.truth.states[pixel] & LIT) !== 0;
    lookAtPixel(start, scene, pixel);
    const face = faceAt(scene.light, start.position);
    const [u, v, distance] = project(face, start.position);
    const differsAt = (probeU: number, probeV: number) => {
      const aim = unproject(face, probeU, probeV, distance);
      // Most acne is on open ground, where one ray shows that there is nothing to walk to.
      if (isLit && this.isLitAfterWalk(face, aim, 0)) return false;
      return this.isLitAfterWalk(face, aim, MOST_STEPS) !== isLit;
    };
    // The texel's centre comes first: a sliver of shadow or light that the ring misses can only matter there.
    if (differsAt((Math.floor(u * mapSize) + 0.5) / mapSize, (Math.floor(v * mapSize) + 0.5) / mapSize)) return true;
    return this.probes.some(([x, y]) => differsAt(u + x / mapSize, v + y / mapSize));
  }

  /** Walks from the start to the light's ray through `aim`, going on along any face that it runs into. */
  private isLitAfterWalk(face: Frustum, aim: Vec3, steps: number): boolean {
    const { walker } = this;
    const { tracer } = this.truth;
    const way = face.perspective ? subtract(aim, face.origin) : face.forward;
    walker.copy(this.start);
    for (let step = 0; step <= steps; step++) {
      const { position, normal } = walker;
      const end = addScaled(aim, way, dot(normal, subtract(position, aim)) / dot(normal, way));
      const obstacle = steps > 0 ? walker.castAlongSurface(end) : MISS;
      if (obstacle === MISS) {
        for (let axis = 0; axis < 3; axis++) position[axis] = end[axis];
        break;
      }
      // Stopping a little short keeps the walker on the open side of both faces.
      tracer.ray[7] *= 0.999;
      walker.moveToHit(obstacle);
      if (!walker.facesLight()) return false;
    }
    return walker.blocker() === MISS;
  }
}
