import { identityOf } from "../../cache.js";
import { isCutOut, type Mesh } from "../types.js";

/** Equal for two lists of meshes that the camera and the light cannot tell apart, colour aside. */
export function geometryKey(meshes: Mesh[]): string {
  const describe = ({ triangles, material, castShadow, receiveShadow }: Mesh) => {
    const cut = material.texture && isCutOut(material) ? `${identityOf(material.texture)}<${material.alphaCutoff}` : "";
    return `${identityOf(triangles)}${material.side[0]}${+castShadow}${+receiveShadow}${cut}`;
  };
  return meshes.map(describe).join();
}
