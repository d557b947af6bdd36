import { blaming, InputError } from "../errors.js";
import { setPath } from "./file/edit.js";
import type { JsonObject } from "./file/json.js";
import type { Assignment } from "./file/overrides.js";
import { isDepthTexture } from "./sampling.js";
import type { ShadowInput } from "./schema.js";
import type { Filter, Scene, Shadow } from "./types.js";
import { checkUniforms, readShader } from "./user-shader.js";

function resolveFilter(filter: ShadowInput["filter"] = "hard"): Filter {
  if (filter === "hard") return { type: "hard" };
  return filter.type === "disk"
    ? { type: "disk", radius: filter.radius ?? 1 }
    : { type: "pcf", size: filter.size ?? 3 };
}

export function resolveShadow(input: ShadowInput = {}): Shadow {
  const { shader: file } = input;
  const shader = file === undefined ? undefined : blaming(["shadow", "shader"], () => readShader(file));
  const depth = input.depth ?? (shader?.definesEncoding ? "rgba8" : "depth24");
  if (shader?.definesEncoding && isDepthTexture(depth)) {
    const message = `${shader.label} defines encodeDepth, which needs a colour format (r8 or rgba8), not ${depth}`;
    throw new InputError(message, ["shadow", "depth"]);
  }
  const bias = input.bias ?? "auto";
  return {
    mapSize: input.mapSize ?? 1024,
    depth,
    cull: input.cull ?? "none",
    bias: typeof bias === "number" ? { constant: bias } : bias,
    filter: resolveFilter(input.filter),
    strength: input.strength ?? 1,
    shader,
    uniforms: checkUniforms(input.uniforms ?? {}, shader),
  };
}

/**
 * The scene with other settings for the comparison: bias, culling and uniforms, none of which moves a frustum.
 * `input` is the scene's own, and `values` must have been validated.
 */
export function withComparison(scene: Scene, input: ShadowInput, values: Assignment[]): Scene {
  const edited = values.reduce((root, value) => setPath(root, ...value).root, { shadow: input } as JsonObject);
  return { ...scene, shadow: resolveShadow(edited.shadow as ShadowInput) };
}

export const isComparisonPath = (path: string): boolean => /^shadow\.(bias|cull|uniforms)(\.|\[|$)/.test(path);

export function describeBias({ bias, cull }: Pick<Shadow, "bias" | "cull">): string {
  const parts =
    bias === "auto"
      ? ["auto"]
      : Object.entries(bias).map(([part, value]) => (value === true ? part : `${part} ${value}`));
  return [...parts, ...(cull === "none" ? [] : [`cull ${cull}`])].join(", ") || "no bias";
}
