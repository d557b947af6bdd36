import { LEFT_OUT } from "../load/models/texture.js";
import { clamp, length, significant, subtract, vertexAt } from "../math.js";
import { faceAt, project } from "../scene/frustum.js";
import type { Mesh, Scene } from "../scene/types.js";
import { hasAlpha, isCutOut } from "../scene/types.js";
import type { ThreeSettings } from "./three.js";
import { toThreeSettings } from "./three.js";

const SIDES = { front: "FrontSide", back: "BackSide", double: "DoubleSide" };

/** A shadow map with texels this many times those of a cut-out reads its mipmaps. */
const MINIFIED = 1.4;

/** JavaScript that applies tuned settings, and all else that their prediction rests on, given `THREE`, `renderer`, `scene` and `light`. */
export function threeSnippet(settings: ThreeSettings, scenes: Scene[]): string {
  const { bias, normalBias, shadowSide, camera, mapSize, type, radius, light } = settings;
  const extents = Object.entries(camera).map(([key, value]) => `${key}: ${value}`);
  const isStill = new Set(scenes.map((scene) => JSON.stringify(toThreeSettings(scene).light))).size === 1;
  return [
    "renderer.shadowMap.enabled = true;",
    `renderer.shadowMap.type = THREE.${type};`,
    ...(isStill ? placeLines(light) : ["// The light differs from case to case, so place it yourself."]),
    ...(light.type === "point"
      ? []
      : ["if (!light.target.parent) scene.add(light.target); // Or else it stays at the origin."]),
    ...(light.type === "directional" ? [] : ["light.distance = 0; // Or else it takes the place of far."]),
    "light.castShadow = true;",
    `light.shadow.mapSize.set(${mapSize}, ${mapSize});`,
    ...(radius === 1 ? [] : [`light.shadow.radius = ${radius};`]),
    `light.shadow.bias = ${bias};`,
    `light.shadow.normalBias = ${normalBias};`,
    `Object.assign(light.shadow.camera, { ${extents.join(", ")} });`,
    "light.shadow.camera.updateProjectionMatrix();",
    "scene.traverse((object) => {",
    "  for (const material of [object.material ?? []].flat()) {",
    ...[
      `material.shadowSide = THREE.${SIDES[shadowSide]};`,
      ...cutOutLines(scenes.flatMap(({ meshes }) => meshes)),
    ].map((line) => `    ${line}`),
    "  }",
    "});",
  ].join("\n");
}

function placeLines({ type, position, target, angle }: ThreeSettings["light"]): string[] {
  const decimals = clamp(6 - Math.floor(Math.log10(length(subtract(position, target)) || 1)), 0, 20);
  const point = (values: number[]) => values.map((value) => Number(value.toFixed(decimals))).join(", ");
  return [
    `light.position.set(${point(position)});`,
    ...(type === "point" ? [] : [`light.target.position.set(${point(target)});`]),
    ...(angle ? [`light.angle = ${significant(angle, 6)};`] : []),
  ];
}

/** The one cutoff that the scene itself gives to everything with a texture, if there is one. */
function sharedCutoff(meshes: Mesh[]): number | undefined {
  const textured = meshes.filter(({ material }) => material.texture && hasAlpha(material.texture));
  const cutoffs = new Set(textured.map(({ material }) => (material.cutOutBy ? 0 : material.alphaCutoff)));
  return cutoffs.size === 1 ? [...cutoffs][0] || undefined : undefined;
}

/** three.js's depth pass cuts a surface only by `alphaTest`, which its loaders set only for MASK, and takes no account of opacity. */
function cutOutLines(meshes: Mesh[]): string[] {
  const cutoff = sharedCutoff(meshes);
  if (cutoff) return [`if (material.map) material.alphaTest = ${cutoff};`];
  const asked = meshes.flatMap(({ material }) => (isCutOut(material) && material.cutOutBy) || []);
  const lines = {
    "if (material.transparent && (material.map || material.alphaMap)) material.alphaTest ||= 0.5;": asked.some(
      ({ mode }) => mode !== "MASK",
    ),
    "if (material.alphaTest && !material.transparent) Object.assign(material, { alphaTest: material.alphaTest / material.opacity, opacity: 1 });":
      asked.some(({ mode, opacity }) => mode === "MASK" && opacity < 1),
  };
  return Object.entries(lines).flatMap(([line, isNeeded]) => (isNeeded ? line : []));
}

/** What three.js will draw otherwise than predicted, and no snippet can help. */
export function threeWarnings(scene: Scene): string[] {
  const { meshes, warnings } = scene;
  const isShared = sharedCutoff(meshes) !== undefined;
  const causes = meshes.flatMap((mesh) => {
    const { material, castShadow, labels, name } = mesh;
    if (!isCutOut(material) || !castShadow) return [];
    const { mode, opacity = 1 } = material.cutOutBy ?? {};
    const whose = `the cut-out of ${labels?.[0]?.name ? `"${labels[0].name}"` : name}`;
    return Object.entries({
      [`${whose} needs alphaTest = ${material.alphaCutoff} on its material, which the snippet cannot single out`]:
        !mode && !isShared,
      [`${whose} is blended with an opacity of ${significant(opacity)}, which three.js's depth pass ignores`]:
        mode === "BLEND" && opacity < 1,
      [`${whose} is in the alpha of its map_d image, of which three.js reads the green`]: mode === "map_d alpha",
      [`${whose} is finer than the shadow map, so three.js cuts it from a blurred mipmap; a minFilter of LinearFilter on its texture stops that`]:
        texelsPerMapTexel(scene, mesh) > MINIFIED,
    }).flatMap(([cause, holds]) => (holds ? cause : []));
  });
  if (warnings.some((warning) => warning.includes(LEFT_OUT)))
    causes.push(
      "a see-through material that is left out here casts a solid shadow there, unless its mesh has castShadow = false",
    );
  if (scene.light.type === "point" && scene.shadow.filter.type === "disk")
    causes.push("a point light's PCF is modelled only roughly");
  return [...new Set(causes)].map((cause) => `three.js may differ from the prediction: ${cause}`);
}

/** How many texels of the mesh's texture lie along one of the shadow map, on average. */
function texelsPerMapTexel(
  { light, shadow }: Scene,
  { triangles: { count, positions, uvs }, material: { texture } }: Mesh,
): number {
  if (!uvs || !texture) return 0;
  const areaOf = ([a, b, c]: ArrayLike<number>[]) =>
    Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
  let [inTexture, inMap] = [0, 0];
  for (let triangle = 0; triangle < count; triangle += Math.ceil(count / 1000)) {
    const corners = [0, 1, 2].map((corner) => triangle * 3 + corner);
    const face = faceAt(light, vertexAt(positions, corners[0]));
    inTexture += areaOf(corners.map((corner) => uvs.subarray(corner * 2))) * texture.width * texture.height;
    inMap += areaOf(corners.map((corner) => project(face, vertexAt(positions, corner)))) * shadow.mapSize ** 2;
  }
  return Math.sqrt(inTexture / inMap);
}
