import { clamp, length, significant, subtract } from "../math.js";
import type { ThreeSettings } from "./three.js";

const SIDES = { front: "FrontSide", back: "BackSide", double: "DoubleSide" };

/** JavaScript that applies tuned settings, given `THREE`, `renderer`, `scene` and `light`. */
export function threeSnippet({
  bias,
  normalBias,
  shadowSide,
  camera,
  mapSize,
  type,
  radius,
  light,
}: ThreeSettings): string {
  const distance = length(subtract(light.position, light.target)) || 1;
  const decimals = clamp(6 - Math.floor(Math.log10(distance)), 0, 20);
  const point = (values: number[]) => `(${values.map((value) => Number(value.toFixed(decimals))).join(", ")})`;
  const aim = light.type === "point" ? "" : `, aimed at ${point(light.target)}`;
  const angle = light.angle ? `, with an angle of ${significant(light.angle, 6)}` : "";
  const extents = Object.entries(camera).map(([key, value]) => `${key}: ${value}`);
  return [
    `// Tuned for a ${light.type} light at ${point(light.position)}${aim}${angle}.`,
    "renderer.shadowMap.enabled = true;",
    `renderer.shadowMap.type = THREE.${type};`,
    "light.castShadow = true;",
    `light.shadow.mapSize.set(${mapSize}, ${mapSize});`,
    ...(radius === 1 ? [] : [`light.shadow.radius = ${radius};`]),
    `light.shadow.bias = ${bias};`,
    `light.shadow.normalBias = ${normalBias};`,
    `Object.assign(light.shadow.camera, { ${extents.join(", ")} });`,
    "light.shadow.camera.updateProjectionMatrix();",
    "scene.traverse((object) => {",
    `  for (const material of [object.material ?? []].flat()) material.shadowSide = THREE.${SIDES[shadowSide]};`,
    "});",
  ].join("\n");
}
