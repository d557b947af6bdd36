import { formatPercent } from "../image/percent.js";
import { dot, length, significant, type Vec3 } from "../math.js";
import { contains, depthPerWorldUnit, faceAt, project, texelWorldSize, towardLight } from "../scene/frustum.js";
import { faceNormal } from "../scene/geometry/bake.js";
import { DEPTH_PRECISION, filterRadius, partsOf } from "../scene/sampling.js";
import type { Scene } from "../scene/types.js";
import { FAULT, type Verdict } from "./score.js";
import { SurfacePoint } from "./surface.js";
import { MISS } from "./tracer.js";
import { lookAtPixel, SCORED, type Truth, traceTruth } from "./truth.js";

/** Less than this share of the picture is a few stray pixels, with no cause worth naming. */
const NOTICEABLE = 0.0004;
const SAMPLES = 400;

/** What the shadow map has to work with at one pixel. Lengths are in world units. */
interface Sample {
  name: string;
  insideMap: boolean;
  texelSize: number;
  /** The depth across one texel of the surface, and of the filter. */
  texelRise: number;
  bias: number;
  /** The part of the bias that moves the point off its surface. */
  offset: number;
  depthStep: number;
  /** The distance to the nearest caster towards the light, and whether that face is out of the depth pass. */
  gap: number;
  casterCulled: boolean;
  casterClipped: boolean;
}

/** Says in plain words why a shadow is wrong, where a cause can be found. `own` is false for another engine's mask. */
export function diagnose(scene: Scene, { score, faults }: Verdict, own = true): string[] {
  if (score.scored === 0) return [whyNothingIsScored(scene)];
  const truth = traceTruth(scene);
  const sample = (count: number, wanted: (pixel: number) => boolean) =>
    samplePixels(scene, truth, count * score.scored, wanted);
  const withFault = (name: "acne" | "leak" | "aliasing") =>
    sample(score[name], (pixel) => faults[pixel] === FAULT[name]);
  const findings: string[] = [];

  if (own && score.leak > NOTICEABLE) {
    const receivers = () => sample(1, (pixel) => (truth.states[pixel] & SCORED) !== 0);
    findings.push(...explainLeak(scene, withFault("leak"), receivers));
  }
  if (own && score.acne > NOTICEABLE) findings.push(explainAcne(scene, typical(withFault("acne"))));
  if (score.aliasing > 0.002 && score.aliasing > score.acne + score.leak) {
    const { name, texelSize } = typical(withFault("aliasing"));
    const cure = "a larger shadow.mapSize or a tighter light frustum would reduce it, and no bias will";
    findings.push(`most of the error is aliasing: a texel is ${units(texelSize)} wide at the ${name}; ${cure}`);
  }
  return [...new Set(findings)];
}

export function whyNothingIsScored({ light }: Scene): string {
  const cone = light.type === "spot" ? ` inside its cone of ${significant(light.fov)}°` : "";
  return `no pixel can be scored: the camera sees no receiver that faces the light${cone}`;
}

const units = (value: number) => `${significant(value)} world units`;

/** The median sample, by bias, of the object that has the most. */
function typical(samples: Sample[]): Sample {
  const byName = new Map<string, Sample[]>();
  for (const sample of samples) byName.set(sample.name, [...(byName.get(sample.name) ?? []), sample]);
  const [most] = [...byName.values()].sort((a, b) => b.length - a.length);
  return most.sort((a, b) => a.bias - b.bias || a.texelRise - b.texelRise)[most.length >> 1];
}

function explainLeak({ shadow }: Scene, leaks: Sample[], receivers: () => Sample[]): string[] {
  const precision = shadow.depth === "r8" ? "8-bit" : shadow.depth;
  const causes: [(sample: Sample) => boolean, (sample: Sample) => string][] = [
    [
      ({ insideMap }) => !insideMap,
      () => {
        const all = receivers();
        const outside = Math.max(1, all.filter(({ insideMap }) => !insideMap).length) / all.length;
        const share = outside < 0.01 ? formatPercent(outside) : `${Math.round(outside * 100)}%`;
        return `${share} of receivers lie outside the light's frustum, where shadows are lost; widen it, or leave its extents out`;
      },
    ],
    [
      ({ casterClipped }) => casterClipped,
      () => "casters lie before the light's near plane, outside its frustum, and cast nothing; lower light.near",
    ],
    [
      ({ gap, depthStep, bias }) => gap < 1.5 * depthStep && bias < 4 * depthStep,
      ({ gap, depthStep, name }) =>
        `${precision} depth cannot separate these surfaces: they are ${units(gap)} apart, and one step is ${units(depthStep)} at the ${name}`,
    ],
    [
      ({ gap, bias }) => gap < 1.5 * bias,
      ({ bias, name }) => `the bias is ${units(bias)} at the ${name}, so light leaks under nearer casters`,
    ],
    [({ offset, texelSize }) => offset > 2 * texelSize, explainOffset],
    [
      ({ casterCulled }) => casterCulled,
      () => `cull: ${shadow.cull} leaves the shadowing faces out of the map; open sheets need cull: none`,
    ],
    [
      () => shadow.cull === "front",
      () => "cull: front stores the far side of each caster, so light leaks where that side touches the receiver",
    ],
    [
      ({ gap }) => Number.isFinite(gap),
      ({ name, gap }) =>
        `the shadow test lets light past casters ${units(gap)} from the ${name}; its bias may be too large`,
    ],
  ];

  let rest = leaks;
  return causes.flatMap(([applies, describe]) => {
    const explained = rest.filter(applies);
    rest = rest.filter((sample) => !applies(sample));
    return explained.length >= leaks.length * 0.15 ? [describe(typical(explained))] : [];
  });
}

function explainOffset({ offset }: Sample): string {
  return `the normal bias is ${units(offset)}, which moves whole shadows sideways; a texel or two is enough`;
}

function explainAcne({ shadow }: Scene, sample: Sample): string {
  const { name, bias, offset, texelSize, texelRise, depthStep } = sample;
  if (offset > 2 * texelSize) return explainOffset(sample);
  if (shadow.shader?.ignoresBias) {
    return `the ${name} shadows itself: depth changes by ${units(texelRise)} in half a texel there, which ${shadow.shader.label} must allow for`;
  }
  if (shadow.bias === "auto" || bias > 2 * Math.max(texelRise, depthStep)) {
    return `the ${name} has creases or detail finer than the map can hold; raise shadow.mapSize`;
  }
  const format = `${shadow.depth === "r8" ? "8-bit" : shadow.depth} depth is off by up to ${units(depthStep / 2)}`;
  const need = depthStep / 2 > texelRise ? format : `depth changes by ${units(texelRise)} over the texels sampled`;
  return `the ${name} shadows itself: ${need} there, and the bias is ${units(bias)}; raise it, or use "auto"`;
}

/** About `SAMPLES` of the `count` wanted pixels, evenly spread. */
function samplePixels(scene: Scene, truth: Truth, count: number, wanted: (pixel: number) => boolean): Sample[] {
  const point = new SurfacePoint(truth.tracer, scene.light);
  const samples: Sample[] = [];
  const share = Math.min(1, SAMPLES / count);
  for (let pixel = 0, due = 1; pixel < truth.states.length; pixel++) {
    if (!wanted(pixel)) continue;
    due += share;
    if (due < 1) continue;
    due--;
    lookAtPixel(point, scene, pixel);
    samples.push(measure(scene, truth, point));
  }
  return samples;
}

function measure({ light, shadow, meshes }: Scene, { tracer }: Truth, point: SurfacePoint): Sample {
  const face = faceAt(light, point.position);
  const [, , distance] = project(face, point.position);
  const worldPerDepth = 1 / depthPerWorldUnit(face, distance);
  const texelSize = texelWorldSize(face, shadow.mapSize, distance);
  const toLight = towardLight(light, point.position);
  const cosine = dot(point.normal, toLight);
  const tangent = Math.sqrt(Math.max(0, 1 - cosine ** 2)) / cosine;
  const { step, error } = DEPTH_PRECISION[shadow.depth];

  const {
    constant = 0,
    slope = 0,
    max = Infinity,
    normal = 0,
    vertexNormal = 0,
    polygonOffset = [0, 0],
  } = partsOf(shadow);
  const inDepth = constant + Math.min(slope * tangent, max) + polygonOffset[1] * step;
  const bias = inDepth * worldPerDepth + (normal + vertexNormal) / cosine + polygonOffset[0] * texelSize * tangent;

  const caster = point.blocker("caster");
  const gap = caster === MISS ? Infinity : tracer.ray[7] * length([tracer.ray[3], tracer.ray[4], tracer.ray[5]]);
  const casterNormal: Vec3 = [0, 0, 0];
  let casterCulled = false;
  if (caster !== MISS && shadow.cull !== "none") {
    faceNormal(tracer.positions, caster, casterNormal);
    casterCulled = dot(casterNormal, toLight) > 0 === (shadow.cull === "front");
  }
  return {
    name: meshes[tracer.meshIndexOf(point.triangle)].name,
    insideMap: contains(face, point.position),
    texelSize,
    texelRise: texelSize * tangent * (0.5 + filterRadius(shadow.filter)),
    bias,
    offset: normal + vertexNormal,
    depthStep: Math.max(step, 2 * error) * worldPerDepth,
    gap,
    casterCulled,
    casterClipped: caster !== MISS && distance + gap * dot(toLight, face.forward) < face.near,
  };
}
