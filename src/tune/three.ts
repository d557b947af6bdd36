import type { Vec3 } from "../math.js";
import { add, addScaled, radians, significant } from "../math.js";
import { lookBasis, symmetricSides } from "../scene/frustum.js";
import type { Assignment } from "../scene/input/overrides.js";
import { partsOf, SHADOW_SIDES } from "../scene/sampling.js";
import type { SceneInput } from "../scene/schema.js";
import { resolveFilter } from "../scene/shadow.js";
import type { Scene } from "../scene/types.js";

/** Settings in three.js's own names and signs. */
export interface ThreeSettings {
  bias: number;
  normalBias: number;
  shadowSide: "front" | "back" | "double";
  /** Properties of `light.shadow.camera`. */
  camera: Record<string, number>;
  mapSize: number;
  /** For a page, it may be any type that its three.js has. */
  type: "BasicShadowMap" | "PCFShadowMap";
  radius: number;
  /** The light that the settings are for, in world space. Of several cases, the first one's. */
  light: { type: string; position: Vec3; target: Vec3; angle?: number };
}

/** What to set in a scene so that it uses only what three.js has. Any soft filter stands for three.js's PCF, and so does none. */
export function threeConstraints({ shadow = {}, light = {} }: SceneInput): Assignment[] {
  const { filter } = shadow;
  const keepsFilter = filter !== undefined && /^(hard|disk)$/.test(resolveFilter(filter).type);
  const changes: (Assignment | false)[] = [
    (shadow.depth ?? "depth24") !== "depth24" && ["shadow.depth", "depth24"],
    !keepsFilter && ["shadow.filter", { type: "disk" }],
    shadow.shader !== undefined && ["shadow.shader", null],
    ...(["cascades", "distance", "stable"] as const).map(
      (key): Assignment | false => key in shadow && [`shadow.${key}`, null],
    ),
    (light.up !== undefined || light.from !== undefined) && ["light.up", [0, 1, 0]],
  ];
  return changes.filter((change) => change !== false);
}

/** What three.js does when it is told nothing, apart from the extents that the scene gives. */
export function threeDefaults({ light = {} }: SceneInput, scene: Scene): Assignment[] {
  const extents = { near: 0.5, far: 500, ...(scene.light.type === "directional" && { width: 10, height: 10 }) };
  const isSingleSided = scene.meshes.every(({ material, name }) => material.side === "front" || name === "floor");
  const depthGiven = light.near !== undefined || light.far !== undefined;
  const left = Object.entries(extents).filter(
    ([key]) => !(key in light) && !(depthGiven && (key === "near" || key === "far")),
  );
  return [
    ["shadow.bias", 0],
    ["shadow.cull", isSingleSided ? "front" : "none"],
    ...left.map(([key, value]): Assignment => [`light.${key}`, value]),
  ];
}

/** The scene with its map laid out to the texel as three.js lays it out. */
export function withThreeFaces(loaded: Scene): Scene {
  // OBJLoader gives normals to a file that has none.
  const scene = { ...loaded, meshes: loaded.meshes.map((mesh) => ({ ...mesh, facetNormals: mesh.format === "obj" })) };
  const { light, shadow } = scene;
  if (light.type === "point") {
    // Its cube has no border, and its taps are spread over half as many texels.
    if (shadow.filter.type === "disk")
      return { ...scene, shadow: { ...shadow, filter: { type: "disk", radius: shadow.filter.radius / 2 } } };
    return { ...scene, light: { ...light, faces: light.faces.map((face) => ({ ...face, ...symmetricSides(1) })) } };
  }
  if (light.direction[0] !== 0 || light.direction[2] !== 0) return scene;
  // It tilts a camera that looks straight up or down, by 1e-4.
  return {
    ...scene,
    light: { ...light, faces: [{ ...light.faces[0], ...lookBasis(addScaled(light.direction, [0, 0, 1], -1e-4)) }] },
  };
}

export function toThreeSettings({ light, shadow, origin }: Scene): ThreeSettings {
  const [{ minX, maxX, minY, maxY, near, far }] = light.faces;
  const { constant = 0, vertexNormal = 0 } = partsOf(shadow);
  const tidy = (value: number) => significant(value, 12);
  const sides = light.type === "directional" && {
    left: tidy(minX),
    right: tidy(maxX),
    top: tidy(maxY),
    bottom: tidy(minY),
  };
  const place = { type: light.type, position: add(light.position, origin), target: add(light.target, origin) };
  return {
    // three.js adds its bias to the receiver's depth, where we take it off.
    bias: 0 - constant,
    normalBias: vertexNormal,
    shadowSide: SHADOW_SIDES[shadow.cull],
    camera: { ...sides, near, far },
    mapSize: shadow.mapSize,
    type: shadow.filter.type === "hard" ? "BasicShadowMap" : "PCFShadowMap",
    radius: shadow.filter.type === "disk" ? shadow.filter.radius : 1,
    light: light.type === "spot" ? { ...place, angle: radians(light.fov) / 2 } : place,
  };
}
