import { InputError } from "../errors.js";
import { locateError } from "../load/blame.js";
import type { CaseSpec } from "../load/cases.js";
import { add, significant } from "../math.js";
import { merge, setPath } from "../scene/input/edit.js";
import type { Json, JsonObject } from "../scene/input/json.js";
import { isObject } from "../scene/input/json.js";
import type { Assignment } from "../scene/input/overrides.js";
import { pageOf } from "../scene/input/page.js";
import { resolveLight, sizeOf } from "../scene/light.js";
import type { BiasParts, EngineInput, LightInput, PageSettings } from "../scene/schema.js";
import type { Subject, SubjectEngine } from "../scene/subject.js";
import type { Shadow } from "../scene/types.js";
import { suggestFrom } from "../suggest.js";
import type { Dialect } from "./dialects.js";
import { DIALECTS } from "./dialects.js";
import type { PageVenue } from "./open.js";
import { startPage } from "./open.js";
import { maskOfProbe } from "./pictures.js";
import type { Loaded } from "./protocol.js";
import { RunningPage } from "./running.js";

const NO_ENGINE =
  "the page draws with neither three.js's WebGLRenderer nor Babylon.js, so its scene is unknown: it can be rendered and tested against goldens, but";

/** Runs a case's page up to its picture. */
export async function openPage(spec: CaseSpec, venue: PageVenue): Promise<Subject> {
  const { input } = spec;
  const settings = pageOf(input) as PageSettings;
  let page: RunningPage | undefined;
  try {
    page = new RunningPage(await startPage(settings, input.size ?? [800, 600], venue), spec.name);
    await page.load({ time: settings.time, camera: input.camera });
    const given = (["camera", "engine"] as const).find((key) => input[key]);
    if (given && !page.engine) throw new InputError(`${NO_ENGINE} not changed`, [given]);
    const overrides = checkSettings(page, input.engine ?? {});
    await page.takePicture(overrides);
    return subjectOf(page, spec, overrides);
  } catch (error) {
    await page?.close();
    throw locateError(error, spec.provenance);
  }
}

/** The settings as the agent takes them: checked for the page's engine, and with their light by its index. */
function checkSettings({ engine }: RunningPage, settings: EngineInput): EngineInput {
  if (!engine || Object.keys(settings).length === 0) return {};
  const { light, ...checked } = DIALECTS[engine.name].check(settings);
  if (light === undefined) return checked;
  const index = typeof light === "number" ? light : engine.lights.indexOf(light);
  if (engine.lights[index] !== undefined) return { ...checked, light: index };
  throw new InputError(`no light that casts is "${light}".${suggestFrom(`${light}`, engine.lights)}`, [
    "engine",
    "light",
  ]);
}

function subjectOf(page: RunningPage, spec: CaseSpec, settings: EngineInput): Subject {
  const { description = "", tolerance = {}, expect = {} } = spec.input;
  const { engine } = page;
  const picked = settings.light as number | undefined;
  const requireLight = (light: number) => {
    if (!engine) throw new InputError(`${NO_ENGINE} not scored`);
    if (engine.lights[light] === undefined)
      throw new InputError(
        `no light casts a shadow: the page has no directional, spot or point light, and no other kind can`,
      );
    return DIALECTS[engine.name];
  };

  return {
    about: () => ({
      description,
      tolerance,
      expect,
      warnings: [...page.warnings],
      files: page.files,
      triangles: page.triangles,
    }),
    lights: engine?.lights ?? [],
    close: () => page.close(),
    engine: engine && engineOf(page, engine, settings),

    async draw(outputs) {
      const frame = outputs.includes("frame") ? await page.frame(settings) : undefined;
      return { frame, depth: outputs.includes("depth") ? await page.depth(settings, picked ?? 0) : undefined };
    },

    async drawTimed() {
      requireLight(0);
      // The first time may build shaders.
      await page.redraw(settings);
      const start = performance.now();
      return { frame: await page.redraw(settings), timeMs: Math.round((performance.now() - start) * 10) / 10 };
    },

    async shadowing(light) {
      const dialect = requireLight(light);
      const { probe, scene: own, doubt } = await page.probe(settings, light);
      const scene = { ...own, light: { ...own.light, size: sizeOf(own.light.type, spec.input.light ?? {}) } };
      const { faults, isOff } = probe.light;
      const wording = dialect.wording(probe.light);
      const missing = !isOff && page.missingShadows(light, scene, probe);
      return {
        scene,
        wording,
        faults: [...faults, missing ? `${missing}; set ${dialect.receiving} = true there` : [], doubt ?? []].flat(),
        isOff,
        drawMask: async () => maskOfProbe(probe.pixels),
        // The page may have put a filter of its own in the engine's shader.
        blurOf: async () => "unknown",
      };
    },

    async vary(values) {
      const isOwn = ([path]: Assignment) => /^engine\b/.test(path);
      const focus = values.findLast(([path]) => path === "focus")?.[1] as number | undefined;
      const general = values.filter((value) => !isOwn(value) && value[0] !== "focus");
      const light = focus ?? picked ?? 0;
      const translated = general.length > 0 ? await translate(page, requireLight(light), settings, light, general) : {};
      const merged = merge(
        { ...settings, ...(focus !== undefined && { light }) } as JsonObject,
        translated as JsonObject,
      );
      const edited = values
        .filter(isOwn)
        .reduce((root, value) => setPath(root, ...value).root, { engine: merged } as JsonObject);
      return subjectOf(page, spec, checkSettings(page, edited.engine as EngineInput));
    },
  };
}

/** Turns values in a scene's terms, such as `shadow.bias` and `light.width`, into the engine's. */
async function translate(
  page: RunningPage,
  dialect: Dialect,
  settings: EngineInput,
  index: number,
  values: Assignment[],
): Promise<EngineInput> {
  const { scene, probe, space } = await page.describe(settings, index);
  const {
    "shadow.bias": bias,
    "shadow.cull": cull,
    "shadow.mapSize": mapSize,
    ...extents
  } = Object.fromEntries(values);
  const stray = Object.keys(extents).find((path) => !/^light\.(width|height|offset|near|far)$/.test(path));
  if (stray) throw new InputError(`${stray} cannot be varied in a running page; use engine.* there`);
  const {
    constant,
    normal,
    vertexNormal = normal,
  } = (typeof bias === "number" ? { constant: bias, normal: 0 } : (bias ?? {})) as BiasParts;
  const result: EngineInput = {
    ...(constant !== undefined && { bias: significant(constant * dialect.biasPerDepth(probe.light), 6) + 0 }),
    ...(vertexNormal !== undefined && { normalBias: vertexNormal }),
    ...(cull && dialect.cull(cull as Shadow["cull"])),
    ...(mapSize !== undefined && { mapSize: mapSize as number }),
  };
  if (Object.keys(extents).length === 0) return result;

  const { light, shadow } = scene;
  const [{ origin, forward, up, minX, maxX, minY, maxY, near, far }] = light.faces;
  const own = {
    width: maxX - minX,
    height: maxY - minY,
    offset: [(minX + maxX) / 2, (minY + maxY) / 2],
    near,
    far,
    up,
    fov: light.fov,
  };
  const input = Object.entries(extents).reduce((root, value) => setPath(root, ...value).root, {
    light: own,
  } as JsonObject).light as LightInput;
  const placement = { type: light.type, position: origin, target: add(origin, forward) };
  const [face] = resolveLight(input, placement, {
    ...scene,
    shadow: { ...shadow, mapSize: result.mapSize ?? shadow.mapSize },
  }).faces;
  const isMirrored = probe.light.views.length > 0 && space.frustum(probe.light.views[0]).isMirrored;
  const withSides = light.type === "directional" && ("light.width" in extents || "light.height" in extents);
  return {
    ...result,
    ...dialect.extents(isMirrored ? { ...face, minX: -face.maxX, maxX: -face.minX } : face, withSides),
  };
}

function engineOf(
  page: RunningPage,
  { name, version, lights }: NonNullable<Loaded["engine"]>,
  settings: EngineInput,
): SubjectEngine {
  const dialect = DIALECTS[name];
  const light = settings.light as number | undefined;
  const lightWith = async (values: EngineInput, index = light ?? 0) => (await page.describe(values, index)).probe.light;
  const differing = async (): Promise<EngineInput> => {
    const own = (await lightWith({})).settings as JsonObject;
    const changed = (values: JsonObject, before: JsonObject): JsonObject =>
      Object.fromEntries(
        Object.entries(values).flatMap(([key, value]) => {
          const inner = isObject(value) ? changed(value, (before[key] ?? {}) as JsonObject) : value;
          return key === "light" || value === before[key] || (isObject(inner) && Object.keys(inner).length === 0)
            ? []
            : [[key, inner]];
        }),
      );
    return changed(settings as JsonObject, own);
  };
  const flatten = (path: string, value: Json): Assignment[] =>
    isObject(value)
      ? Object.entries(value).flatMap(([key, inner]) => flatten(`${path}.${key}`, inner as Json))
      : [[path, value]];
  return {
    name,
    light,
    biasPerDepth: async (index) => dialect.biasPerDepth(await lightWith(settings, index)),
    settings: async (index) => (await lightWith(settings, index)).settings,
    changes: async () => flatten("engine", (await differing()) as JsonObject),
    async snippet() {
      const lines = dialect.snippet(await differing(), await lightWith(settings));
      const heading = `// ${dialect.title} ${version}, for the light ${JSON.stringify(lights[light ?? 0]).replace(/[\u2028\u2029]/g, " ")}.`;
      return lines.length
        ? [`${heading} Run all of it, once the meshes are in the scene.`, ...lines].join("\n")
        : `${heading}\n// Its settings are as good as any that were tried: nothing need change.`;
    },
  };
}
