import { InputError } from "../errors.js";
import { validated } from "../load/cases.js";
import { mean, significant } from "../math.js";
import type { Json, JsonObject } from "../scene/input/json.js";
import type { Assignment } from "../scene/input/overrides.js";
import { parseSweep } from "../scene/input/sweep.js";
import { filterRadius, usesMoments } from "../scene/sampling.js";
import { chooseEach } from "../suggest.js";
import { listFrusta } from "./frusta.js";
import { LAYOUT_PARTS } from "./layouts.js";
import { type TexelScale, texelScale } from "./presets.js";
import type { Dimension, Point } from "./search.js";
import type { Extent, Trials } from "./trials.js";

/** One thing that is searched. */
export interface Axis extends Dimension {
  name: string;
  /** Its value at an index. Biases are searched in texels, so theirs depend on the frustum. */
  valueAt(index: number, texel: TexelScale): Json;
  /** The part of the bias, or else the key path, that takes the value. */
  part?: string;
  path?: string;
  /** How much less trust the value at an index deserves than a plain one: 0, or about 1 for a negative bias. */
  oddness?(index: number): number;
}

/** All the settings that a tuning can choose from. */
export interface Space {
  axes: Axis[];
  valuesAt(point: Point): Assignment[];
  /** The value of an ordered axis, in the engine's own sign and unit. */
  shownAt(point: Point, axis: number): number;
}

const PARTS = {
  shadowgl: ["constant", "slope", "normal", "receiverPlane", "cull", "frustum"],
  three: ["bias", "normalBias", "shadowSide", "frustum"],
  babylon: ["bias", "normalBias", "forceBackFacesOnly", "frustum"],
};
const OPTIONAL_PARTS = { shadowgl: ["polygonOffset", "size", "bleed", ...LAYOUT_PARTS], three: [], babylon: [] };

/** A slope bias is capped at the value that it has about one degree from grazing. */
const STEEPEST_TANGENT = 50;

/** A bias of up to this many times the filter's reach is an everyday one. */
const PLAIN_REACHES = 4;

const powersOfTwo = (from: number, to: number, step: number) =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => 2 ** (from + i * step));
const negated = (values: number[]) => values.map((value) => -value).reverse();

function inTexels(
  name: string,
  part: string,
  multiples: number[],
  start: number,
  reach: number,
  scale: (texel: TexelScale) => number,
): Axis {
  const valueAt = (index: number, texel: TexelScale) => significant(multiples[index] * scale(texel));
  return {
    name,
    part,
    kind: "ordered",
    size: multiples.length,
    start: multiples.findIndex((each) => each >= start),
    zero: multiples.indexOf(0),
    valueAt,
    oddness: (index) =>
      multiples[index] < 0 ? 1 : Math.max(0, Math.log2(multiples[index] / (PLAIN_REACHES * reach))) / 4,
  };
}

function listed(name: string, kind: Dimension["kind"], values: Json[], target: Pick<Axis, "part" | "path">): Axis {
  return {
    name,
    kind,
    size: values.length,
    start: kind === "ordered" ? values.length >> 1 : 0,
    valueAt: (index) => values[index],
    ...target,
  };
}

function builtInAxis(name: string, reach: number, { pageEngine, keepsSides }: Trials): Axis {
  // A negative constant closes the leaks that back faces leave.
  const constants = [...negated(powersOfTwo(-5, 3, 1)), 0, ...powersOfTwo(-6, 9, 0.5)];
  const offsets = [0, ...powersOfTwo(-4, 4, 0.5)];
  if (name === "constant" || name === "bias")
    return inTexels(name, "constant", constants, 0.25, reach, ({ depth }) => depth);
  if (name === "slope") return inTexels(name, name, offsets, reach / 2, reach, ({ depth }) => depth);
  if (name === "normal") return inTexels(name, name, offsets, reach / 2, reach, ({ world }) => world);
  // A negative one serves surfaces that are seen from the back.
  if (name === "normalBias")
    return inTexels(
      name,
      "vertexNormal",
      [...negated(powersOfTwo(-2, 2, 1)), ...offsets],
      Math.min(reach, 16),
      reach,
      ({ world }) => world,
    );
  if (name === "polygonOffset") return inTexels(name, name, offsets, Math.min(reach, 16), reach, () => 1);
  if (name === "size")
    return listed(name, "ordered", [1, 3, 5, 7, 9, 11, 15, 19, 25, 31], { path: "shadow.filter.size" });
  if (name === "bleed")
    return listed(name, "ordered", [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7], { path: "shadow.filter.bleed" });
  if (name === "receiverPlane") return listed(name, "branch", [false, true], { part: name });
  // A page's materials may each have a side of their own, which is tried first.
  if (pageEngine) return listed(name, "branch", keepsSides ? [null] : [null, "none", "front"], { path: "shadow.cull" });
  return listed(name, "branch", ["none", "back", "front"], { path: "shadow.cull" });
}

function userAxis(text: string, trials: Trials): Axis {
  if (trials.engine === "three" && !trials.pageEngine)
    throw new InputError(`--search ${text}: with --for three, name some of ${PARTS.three.join(", ")}`);
  const { path, values: typed } = parseSweep(text, "--search", 33);
  const values = typed.map((value) => validated(trials.specs[0], [[path, value]], "--search")[0][1]);
  if (!values.every((value) => typeof value === "number")) return listed(path, "branch", values, { path });
  return listed(
    path,
    "ordered",
    values.toSorted((a, b) => a - b),
    { path },
  );
}

/** @param search Names of built-in parts, and `PATH=VALUES` as in a sweep. Nothing means all the usual parts. */
export async function buildSpace(
  trials: Trials,
  search: string[],
  base: Assignment[],
  freed: Extent[],
  onlyWidens = false,
): Promise<Space> {
  const known = [...PARTS[trials.engine], ...OPTIONAL_PARTS[trials.engine]];
  const typed = search.filter((text) => !text.includes("=")).flatMap((text) => text.split(","));
  const names = search.length ? chooseEach("part to --search", typed, known) : PARTS[trials.engine];

  const frusta = await listFrusta(trials, base, names.includes("frustum"), freed, onlyWidens);
  const texels: TexelScale[] = [];
  for (const frustum of frusta) {
    const scales = (await trials.scenes([...base, ...frustum])).map((scene) =>
      texelScale(scene, trials.truthOf(scene)),
    );
    const typical = (key: keyof TexelScale) => Math.exp(mean(scales.map((scale) => Math.log(scale[key]))));
    texels.push({ world: typical("world"), depth: typical("depth") });
  }

  const scenes = await trials.scenes(base);
  const [{ shadow }] = scenes;
  // Without vertex normals any normalBias is as good as none, and none is the safer to give.
  const hasNormals = scenes.some(({ meshes }) =>
    meshes.some(({ triangles, format }) => triangles.normals || format === "obj"),
  );
  const axes = [
    listed("frustum", "choice", [...frusta.keys()], {}),
    ...names
      .filter(
        (name) =>
          name !== "frustum" &&
          !LAYOUT_PARTS.includes(name) &&
          (name !== "receiverPlane" || !usesMoments(shadow.filter) || search.length > 0) &&
          (name !== "normalBias" || hasNormals),
      )
      .map((name) => builtInAxis(name, 0.5 + filterRadius(shadow.filter), trials)),
    ...search.filter((text) => text.includes("=")).map((text) => userAxis(text, trials)),
  ];
  const valueAt = (point: Point, axis: number) => axes[axis].valueAt(point[axis], texels[point[0]]);

  const valuesAt = (point: Point): Assignment[] => {
    const bias: JsonObject = {};
    for (const [axis, { part }] of axes.entries()) {
      const value = valueAt(point, axis);
      if (part && value !== false) bias[part] = part === "polygonOffset" ? [value, 2] : value;
    }
    if (typeof bias.slope === "number") bias.max = significant(bias.slope * STEEPEST_TANGENT);
    const setsBias = (trials.engine === "three" && !trials.pageEngine) || axes.some(({ part }) => part);
    const paths = axes.flatMap(({ path }, axis): Assignment[] => (path ? [[path, valueAt(point, axis)]] : []));
    return [...base, ...frusta[point[0]], ...(setsBias ? [["shadow.bias", bias] as Assignment] : []), ...paths];
  };
  // three.js's bias has the opposite sign to the constant that stands for it.
  const biasPerDepth = (await trials.pageEngine?.biasPerDepth(trials.light)) ?? -1;
  const shownAt = (point: Point, axis: number) =>
    (valueAt(point, axis) as number) * (axes[axis].name === "bias" ? biasPerDepth : 1) + 0;
  return { axes, valuesAt, shownAt };
}
