import { InputError } from "../errors.js";
import { significant } from "../math.js";
import { SHADOW_SIDES } from "../scene/sampling.js";
import type { EngineInput } from "../scene/schema.js";
import type { Frustum, Shadow } from "../scene/types.js";
import type { Wording } from "../scene/wording.js";
import { suggestFrom } from "../suggest.js";
import type { EngineName, PageLight } from "./protocol.js";
import { BABYLON_FILTERS, BABYLON_LIGHT_KEYS, BABYLON_QUALITIES, SHADOW_TYPES } from "./protocol.js";

/** How one engine names, signs and measures its shadow settings. */
export interface Dialect {
  title: string;
  /** What marks a mesh to receive shadows. */
  receiving: string;
  /** Checks the settings, and spells the engine's constants in the one way that the agent takes. */
  check(settings: EngineInput): EngineInput;
  biasPerDepth(light: PageLight): number;
  cull(faces: Shadow["cull"]): EngineInput;
  /** The settings that give a light this frustum; its sides only if they are to change. */
  extents(face: Frustum, withSides: boolean): EngineInput;
  wording(light: PageLight): Wording;
  snippet(changes: EngineInput, light: PageLight): string[];
}

const SHARED_KEYS = ["light", "bias", "normalBias", "mapSize"];
const THREE_KEYS = ["radius", "blurSamples", "type", "shadowSide", "camera"];

/** One of an engine's constants, by its number, by its name, or by the telling part of that. */
function constantOf(settings: EngineInput, key: keyof EngineInput, names: string[], padding: RegExp): EngineInput {
  const given = settings[key];
  if (given === undefined) return {};
  const gist = (text: string) => text.replace(/.*\./, "").replace(padding, "").toLowerCase();
  const name = typeof given === "number" ? names[given] : names.find((each) => gist(each) === gist(`${given}`));
  if (name) return { [key]: name };
  throw new InputError(`unknown value "${given}".${suggestFrom(`${given}`, names)}`, ["engine", key]);
}

function refuseKeys(settings: EngineInput, title: string, isOwn: (key: string) => boolean): void {
  const stray = Object.keys(settings).find((key) => !SHARED_KEYS.includes(key) && !isOwn(key));
  if (stray) throw new InputError(`is no setting of ${title}, which this page uses`, ["engine", stray]);
}

const tidy = (value: number) => significant(value, 12);
const capitalised = (word: string) => word[0].toUpperCase() + word.slice(1);

const THREE: Dialect = {
  title: "three.js",
  receiving: "receiveShadow",
  check(settings) {
    refuseKeys(settings, "three.js", (key) => THREE_KEYS.includes(key));
    return {
      ...settings,
      ...constantOf(settings, "type", SHADOW_TYPES, /ShadowMap$/i),
      ...constantOf(settings, "shadowSide", ["front", "back", "double"], /Side$/i),
    };
  },
  biasPerDepth: () => -1,
  cull: (faces) => ({ shadowSide: SHADOW_SIDES[faces] }),
  extents: ({ minX, maxX, minY, maxY, near, far }, withSides) => ({
    camera: {
      ...(withSides && { left: tidy(minX), right: tidy(maxX), top: tidy(maxY), bottom: tidy(minY) }),
      near,
      far,
    },
  }),
  wording({ settings: { camera = {}, bias, normalBias }, type, cascadeEnds }) {
    const { left = 0, right, top, bottom } = camera;
    const isSquare = right === -left && top === right && bottom === left;
    const now = `now ${bias} and ${normalBias}`;
    return {
      frustum: `the shadow camera${type === "directional" && !cascadeEnds ? (isSquare ? ` (±${right})` : ` (${left} to ${right} by ${bottom} to ${top})`) : ""}`,
      mapSize: "light.shadow.mapSize",
      near: cascadeEnds
        ? "light.shadow.camera.near, or raise the CSM's lightMargin"
        : `light.shadow.camera.near (now ${camera.near})`,
      far: `light.shadow.camera.far (now ${camera.far})${cascadeEnds ? ", or the CSM's maxFar" : ""}`,
      filter: "light.shadow.radius",
      moreBias: `make light.shadow.bias more negative, or raise light.shadow.normalBias (${now})`,
      lessBias: `bring light.shadow.bias and light.shadow.normalBias nearer to 0 (${now})`,
      widenFrustum:
        type === "spot" ? "set light.shadow.focus = 1" : "widen light.shadow.camera's left, right, top and bottom",
      finerDepth: "raise light.shadow.camera.near",
      followLightSize: "put a PCSS test in the shadow shader",
      stopBleeding: "lower light.shadow.radius, or use PCFShadowMap",
      addCascades: "use the CSM addon, or a SunLight",
      holdGrid:
        "keep the shadow camera's size, and move the light and its target only by whole texels along that camera's right and up",
      blendCascades: "set the CSM's fade = true, or raise its shadowMapSize",
      smoothTerminator:
        "raise light.shadow.normalBias, or give it more triangles, flatShading, or receiveShadow = false",
      cull: (faces) =>
        `material.shadowSide = THREE.${capitalised(SHADOW_SIDES[faces])}Side${faces === "front" ? " (the default for a front-sided material)" : ""}`,
      stopCasting: () => "set its castShadow = false",
    };
  },
  snippet({ bias, normalBias, radius, blurSamples, mapSize, type, shadowSide, camera }, { name, cascadeEnds }) {
    const extents = Object.entries(camera ?? {}).map(([key, value]) => `${key}: ${value}`);
    const own = [
      ...Object.entries({ bias, normalBias, radius, blurSamples }).flatMap(([key, value]) =>
        value === undefined ? [] : `light.shadow.${key} = ${value};`,
      ),
      ...(mapSize ? [`light.shadow.mapSize.set(${mapSize}, ${mapSize});`] : []),
      ...(camera
        ? [
            `Object.assign(light.shadow.camera, { ${extents.join(", ")} });`,
            "light.shadow.camera.updateProjectionMatrix();",
          ]
        : []),
    ];
    const sides = [
      "scene.traverse((object) => {",
      `  for (const material of [object.material ?? []].flat()) material.shadowSide = THREE.${capitalised(`${shadowSide}`)}Side;`,
      "});",
    ];
    return [
      ...(type ? [`renderer.shadowMap.type = THREE.${type};`] : []),
      ...(cascadeEnds && name === "CSM" && own.length
        ? ["for (const light of csm.lights) {", ...own.map((line) => `  ${line}`), "}"]
        : own),
      ...(shadowSide ? sides : []),
    ];
  },
};

const BABYLON: Dialect = {
  title: "Babylon.js",
  receiving: "receiveShadows",
  check(settings) {
    refuseKeys(settings, "Babylon.js", (key) => !THREE_KEYS.includes(key));
    return {
      ...settings,
      ...constantOf(settings, "filter", BABYLON_FILTERS, /^FILTER_/i),
      ...constantOf(settings, "filteringQuality", BABYLON_QUALITIES, /^QUALITY_/i),
    };
  },
  biasPerDepth: ({ isDepthLinear }) => (isDepthLinear ? 1 : 2),
  cull: (faces) => ({ forceBackFacesOnly: faces === "front" }),
  extents: ({ minX, maxX, minY, maxY, near, far }, withSides) => ({
    ...(withSides && { autoUpdateExtends: false, shadowFrustumSize: 0, shadowOrthoScale: 0 }),
    ...(withSides && { orthoLeft: tidy(minX), orthoRight: tidy(maxX), orthoTop: tidy(maxY), orthoBottom: tidy(minY) }),
    autoCalcShadowZBounds: false,
    shadowMinZ: near,
    shadowMaxZ: far,
  }),
  wording: ({ settings: { bias, normalBias }, near, far, cascadeEnds }) => ({
    frustum: "the light's shadow frustum",
    mapSize: "the ShadowGenerator's mapSize",
    followLightSize: "use useContactHardeningShadow, with a contactHardeningLightSizeUVRatio to suit the light",
    stopBleeding: "use usePercentageCloserFiltering",
    addCascades: "use a CascadedShadowGenerator",
    holdGrid: cascadeEnds
      ? "set shadowGenerator.stabilizeCascades = true"
      : "fix light.shadowFrustumSize, and move the light only by whole texels across its direction",
    blendCascades: "raise shadowGenerator.cascadeBlendPercentage",
    near: `light.shadowMinZ (now ${near}), or move light.position back`,
    far: cascadeEnds ? "shadowGenerator.shadowMaxZ" : `light.shadowMaxZ (now ${far})`,
    filter: "shadowGenerator.filter",
    moreBias: `raise shadowGenerator.bias or shadowGenerator.normalBias (now ${bias} and ${normalBias})`,
    lessBias: `lower shadowGenerator.bias and shadowGenerator.normalBias (now ${bias} and ${normalBias}), or bring light.shadowMinZ and light.shadowMaxZ closer together`,
    widenFrustum: "raise light.shadowFrustumSize, or leave it 0 with light.autoUpdateExtends = true",
    finerDepth: "bring light.shadowMinZ and light.shadowMaxZ closer together, or use usePercentageCloserFiltering",
    smoothTerminator:
      "raise shadowGenerator.normalBias, or give it more triangles, flat shading, or receiveShadows = false",
    cull: (faces) =>
      ({
        front: "forceBackFacesOnly = true",
        back: "material.backFaceCulling = true",
        none: "backFaceCulling and forceBackFacesOnly both false",
      })[faces],
    stopCasting: () => "call shadowGenerator.removeShadowCaster on it",
  }),
  snippet: (changes, { cascadeEnds }) =>
    Object.entries(changes).map(([key, value]) => {
      const owner =
        BABYLON_LIGHT_KEYS.includes(key) && !(cascadeEnds && key === "shadowMaxZ") ? "light" : "shadowGenerator";
      return `${owner}.${key} = ${typeof value === "string" ? `BABYLON.ShadowGenerator.${value}` : value};`;
    }),
};

export const DIALECTS: Record<EngineName, Dialect> = { three: THREE, babylon: BABYLON };
