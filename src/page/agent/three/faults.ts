// Mistakes in a three.js page's set-up that need no picture to see.
import { length, significant, subtract } from "../../../math.js";
import { listNames, SHADOW_TYPES } from "../../protocol.js";
import { faultsAmong } from "../adapter.js";
import { showsShadows, type ThreeSurface } from "./surfaces.js";
import type { ThreeLight, ThreeStage } from "./types.js";
import { DEPTH_TEXTURES, placeOf, visibleUnder } from "./types.js";

export function findFaults(
  stage: ThreeStage,
  group: { name: string; members: ThreeLight[] },
  surfaces: ThreeSurface[],
) {
  const [light] = group.members;
  const { target, shadow } = light;
  const unlit = surfaces.filter(({ mesh, material }) => mesh.receiveShadow && !showsShadows(material));
  const noneCasts = !surfaces.some(({ mesh }) => mesh.castShadow);
  const noneReceives = !surfaces.some(({ mesh }) => mesh.receiveShadow);
  const fatal = faultsAmong({
    "shadows are off: set renderer.shadowMap.enabled = true": !stage.renderer.shadowMap.enabled,
    [`no light casts a shadow: set castShadow = true on the light "${group.name}"`]: !light.castShadow,
    "no mesh casts a shadow: set castShadow = true on each mesh, as a group or a loaded model does not pass it on":
      noneCasts,
    "nothing receives a shadow: set receiveShadow = true on the ground, and on each mesh that should show one":
      noneReceives,
    "VSMShadowMap draws no shadow for a point light: set renderer.shadowMap.type = THREE.PCFShadowMap":
      SHADOW_TYPES[stage.renderer.shadowMap.type] === "VSMShadowMap" &&
      light.isPointLight &&
      stage.revision >= DEPTH_TEXTURES,
  });
  const { projectionMatrix, left, right, top, bottom, zoom, isOrthographicCamera } = shadow.camera;
  const isOutdated = (scaling: number, extent: number) => Math.abs((scaling * extent) / (2 * zoom) - 1) > 1e-4;
  const others = faultsAmong({
    [`the light's target is not in the scene, so its position is ignored and the light aims at ${
      target &&
      placeOf(target)
        .map((value) => significant(value))
        .join(", ")
    }: call scene.add(light.target)`]:
      target && !target.parent && length(subtract(target.position.toArray(), placeOf(target))) > 1e-9,
    "the shadow camera's extents were changed after its first use, and do not count yet: call light.shadow.camera.updateProjectionMatrix()":
      shadow.map &&
      isOrthographicCamera &&
      !light.isSunLight &&
      (isOutdated(projectionMatrix.elements[0], right - left) ||
        isOutdated(projectionMatrix.elements[5], top - bottom)),
    [`${listNames(unlit.map(({ name }) => name))}: receiveShadow does nothing on a ${unlit[0]?.material.type}; use a lit material such as MeshStandardMaterial`]:
      unlit.some(({ mesh }) => !mesh.castShadow) ||
      (unlit.length > 0 && !surfaces.some(({ mesh, material }) => mesh.receiveShadow && showsShadows(material))),
  });
  return {
    faults: [...fatal, ...others, ...(fatal.length ? [] : findIdleMarks(stage, surfaces))],
    isOff: fatal.length > 0,
    noneCasts,
    noneReceives,
  };
}

/** Groups that are marked to cast or receive, while none of their meshes is. */
function findIdleMarks({ scene }: ThreeStage, surfaces: ThreeSurface[]): string[] {
  const groups = visibleUnder(scene).filter(({ isMesh, isLight }) => !isMesh && !isLight);
  return (["castShadow", "receiveShadow"] as const).flatMap((mark) => {
    const idle = new Set(
      groups.flatMap((group) => {
        const meshes = group[mark] ? visibleUnder(group).filter(({ isMesh }) => isMesh) : [];
        return meshes.some((mesh) => mesh[mark]) ? [] : meshes;
      }),
    );
    const names = surfaces.filter(({ mesh }) => idle.has(mesh)).map(({ name }) => name);
    return names.length
      ? `${mark} is set on what holds ${listNames(names)}, but a group or a loaded model does not pass it on: set ${mark} = true on each mesh`
      : [];
  });
}
