import type { CaseSpec } from "./cases.js";

/** Equal for cases that share geometry, camera and light, and so can share one ray trace. */
export function viewKey({ input: { size, camera, light, objects, floor, page } }: CaseSpec): string {
  const { type, from, position, target, fov, angularDiameter, radius } = light ?? {};
  return JSON.stringify([
    size,
    camera,
    type,
    from,
    position,
    target,
    fov,
    objects,
    floor,
    ...(page ? [page] : []),
    ...[angularDiameter, radius].filter(Boolean),
  ]);
}
