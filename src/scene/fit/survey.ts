import type { Box } from "../../math.js";
import { addScaled, dot, scale, type Vec3 } from "../../math.js";
import type { Basis } from "../frustum.js";
import type { Frustum, Mesh } from "../types.js";
import { visitVisiblePoints } from "./visible.js";

const SLICES_PER_OCTAVE = 12;
const SLICES_PER_HEIGHT = 32;

/** Cuts the distances along a camera's axis into thin slices, by whole numbers. */
export interface Slicing {
  indexOf(distance: number): number;
  startOf(index: number): number;
}

export function slicingFor({ perspective, minY, maxY }: Frustum): Slicing {
  if (perspective)
    return {
      indexOf: (distance) => Math.floor(Math.log2(distance) * SLICES_PER_OCTAVE),
      startOf: (index) => 2 ** (index / SLICES_PER_OCTAVE),
    };
  const step = 2 ** Math.round(Math.log2(maxY - minY)) / SLICES_PER_HEIGHT;
  return { indexOf: (distance) => Math.floor(distance / step), startOf: (index) => index * step };
}

/** Some visible points: how many, and their least and greatest coordinate along each axis of a survey. */
export interface Spread {
  count: number;
  min: Float64Array;
  max: Float64Array;
}

/** The visible points of one frame, slice by slice. Coordinates are the world's, so that frames can be compared. */
export type Survey = Map<number, Spread>;

export const emptySpread = (axes: number): Spread => ({
  count: 0,
  min: new Float64Array(axes).fill(Infinity),
  max: new Float64Array(axes).fill(-Infinity),
});

export function addSpread(sum: Spread, more: Spread | undefined): void {
  if (!more) return;
  sum.count += more.count;
  for (let axis = 0; axis < sum.min.length; axis++) {
    sum.min[axis] = Math.min(sum.min[axis], more.min[axis]);
    sum.max[axis] = Math.max(sum.max[axis], more.max[axis]);
  }
}

/** The basis turned about its axis in `count` steps over a right angle. */
export function turnsOf({ right, up, forward }: Basis, count: number): Basis[] {
  return Array.from({ length: count }, (_, turn) => {
    const [cosine, sine] = [Math.cos, Math.sin].map((ratio) => ratio((turn * Math.PI) / 2 / count));
    return {
      right: addScaled(scale(right, cosine), up, sine),
      up: addScaled(scale(up, cosine), right, -sine),
      forward,
    };
  });
}

export interface View {
  meshes: Mesh[];
  camera: Frustum;
  size: number[];
  origin: Vec3;
}

/** Its axes are the `right` and `up` of each turn, and last the light's own. Points outside `region`, across the first turn, can have no shadow and are left out. */
export function surveyView(
  { meshes, camera, size, origin }: View,
  turns: Basis[],
  slicing: Slicing,
  region: Box,
  reach = Infinity,
): Survey {
  const { forward } = turns[0];
  const axes = [...turns.flatMap(({ right, up }) => [right, up]), forward];
  const rows = Float64Array.from(axes.flatMap((axis) => [...axis, dot(axis, origin)]));
  const survey: Survey = new Map();
  let [start, end, slice] = [0, 0, emptySpread(0)];
  visitVisiblePoints(meshes, camera, size, forward, (x, y, z, distance) => {
    const [across, along] = [rows[0] * x + rows[1] * y + rows[2] * z, rows[4] * x + rows[5] * y + rows[6] * z];
    if (
      distance > reach ||
      across < region.min[0] ||
      across > region.max[0] ||
      along < region.min[1] ||
      along > region.max[1]
    )
      return;
    if (distance < start || distance >= end) {
      const index = slicing.indexOf(distance);
      [start, end, slice] = [
        slicing.startOf(index),
        slicing.startOf(index + 1),
        survey.get(index) ?? emptySpread(axes.length),
      ];
      survey.set(index, slice);
    }
    slice.count++;
    const { min, max } = slice;
    for (let axis = 0, at = 0; axis < min.length; axis++, at += 4) {
      const value = rows[at] * x + rows[at + 1] * y + rows[at + 2] * z + rows[at + 3];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  });
  return survey;
}
