// Shadows in closed form, worked out without any of the project's code.
import { FLOOR, fromAbove, groundAt } from "./helpers.js";

const TRIANGLE = [
  [-1, 2, -0.7],
  [1.2, 1.5, -0.4],
  [0.1, 2.4, 1.1],
];
const BOX_CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [i & 1 ? 1 : -0.6, i & 2 ? 2.2 : 1.2, i & 4 ? 0.4 : -0.8]);

export const CASTERS = {
  triangle: { corners: TRIANGLE, object: { mesh: { positions: TRIANGLE.flat() } } },
  box: { corners: BOX_CORNERS, object: { shape: "box", size: [1.6, 1, 1.2], position: [0.2, 1.7, -0.2] } },
};

export const LIGHTS = {
  directional: { type: "directional", position: [2, 7, 1], target: [0, 0, 0] },
  "straight down": { type: "directional", position: [0, 7, 0], target: [0, 0, 0] },
  spot: { type: "spot", position: [1, 7, 0.5], target: [0, 0, 0], fov: 100 },
  "spot straight down": { type: "spot", position: [0, 7, 0], target: [0, 0, 0], fov: 100 },
  point: { type: "point", position: [0.8, 4.2, 0.3] },
};

export const sceneOf = (caster, light) => ({ ...fromAbove(), light, objects: [FLOOR, caster.object] });

/** For each pixel, how far inside the shadow's outline it is, in world units; negative outside. */
export function depthInShadow({ corners }, light) {
  const points = corners.map((corner) => {
    const way =
      light.type === "directional" ? light.position : light.position.map((value, axis) => value - corner[axis]);
    return [0, 2].map((axis) => corner[axis] - (way[axis] * corner[1]) / way[1]);
  });
  // The outline is the convex hull: the lines through two corners that have all the others on their left.
  const leftOf = (a, b, p) =>
    ((b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])) / Math.hypot(b[0] - a[0], b[1] - a[1]);
  const edges = points.flatMap((a) =>
    points.filter((b) => points.every((p) => leftOf(a, b, p) > -1e-9)).map((b) => [a, b]),
  );
  return Array.from({ length: 200 * 200 }, (_, pixel) =>
    Math.min(...edges.map(([a, b]) => leftOf(a, b, groundAt(pixel)))),
  );
}

export const PAIRS = Object.keys(CASTERS).flatMap((caster) => Object.keys(LIGHTS).map((light) => [caster, light]));
