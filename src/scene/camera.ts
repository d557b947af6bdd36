import { InputError } from "../errors.js";
import { addScaled, boxCentre, boxOf, dot, largest, length, normalize, radians, subtract, type Vec3 } from "../math.js";
import { fitDepthRange } from "./fit/depth-range.js";
import { lookBasis, symmetricSides } from "./frustum.js";
import { faceNormal } from "./geometry/bake.js";
import type { CameraInput } from "./schema.js";
import type { Frustum, Mesh } from "./types.js";

const FROM_FRONT = normalize([-0.5, -0.55, -0.85]);
const FROM_BEHIND = normalize([0.5, -0.55, 0.85]);
const FRAMING_MARGIN = 1.1;

/** Completes a camera, given in scene space. What it leaves out is chosen to keep the `subject` points in view. */
export function resolveCamera(input: CameraInput, aspect: number, subject: Vec3[], meshes: Mesh[]): Frustum {
  const perspective = input.type !== "orthographic";
  const target = (input.target as Vec3 | undefined) ?? boxCentre(boxOf(subject.flat()));
  const direction = input.position ? subtract(target, input.position as Vec3) : bestDirection(meshes);
  if (length(direction) === 0)
    throw new InputError("the camera is at its target, so it has no direction", ["camera", "position"]);
  const basis = lookBasis(direction, input.up as Vec3 | undefined);

  const extents = subject.map((point) => {
    const local = subtract(point, target);
    const across = Math.max(Math.abs(dot(local, basis.up)), Math.abs(dot(local, basis.right)) / aspect);
    return { halfHeight: across * FRAMING_MARGIN, ahead: -dot(local, basis.forward) };
  });
  const tangent = Math.tan(radians(input.fov ?? 45) / 2);
  const distance = largest(extents.map(({ halfHeight, ahead }) => ahead + halfHeight / tangent));
  const origin = (input.position as Vec3 | undefined) ?? addScaled(target, basis.forward, -distance);

  const halfHeight = perspective ? tangent : (input.height ?? 2 * largest(extents.map((each) => each.halfHeight))) / 2;
  const open = { origin, ...basis, perspective, ...symmetricSides(halfHeight * aspect, halfHeight) };
  return fitDepthRange([open], meshes, input, "camera", input.position ? 0 : -Infinity)[0];
}

/** From the front, unless the objects are single-sided sheets that only show from behind. */
function bestDirection(meshes: Mesh[]): Vec3 {
  const normal: Vec3 = [0, 0, 0];
  let [front, behind] = [0, 0];
  for (const { triangles, material } of meshes) {
    for (let triangle = 0; material.side === "front" && triangle < triangles.count; triangle++) {
      const area = faceNormal(triangles.positions, triangle, normal);
      front += area * Math.max(0, -dot(normal, FROM_FRONT));
      behind += area * Math.max(0, -dot(normal, FROM_BEHIND));
    }
  }
  return behind > 8 * front ? FROM_BEHIND : FROM_FRONT;
}
