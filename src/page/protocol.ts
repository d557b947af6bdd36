// What passes between shadowgl and its agent, the script that runs inside a page. All of it is plain data.
import type { Vec3 } from "../math.js";
import type { Geometry, Matrix } from "../scene/geometry/types.js";
import type { BiasParts, CameraInput, EngineInput } from "../scene/schema.js";
import type { Filter, Light, Shadow, Texture } from "../scene/types.js";

export type EngineName = "three" | "babylon";

export interface PageRequest {
  /** The page's clock at the picture, in seconds. */
  time?: number;
  setupUrl?: string;
  camera?: CameraInput;
}

/** RGBA, bottom row first. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array;
}

/** What went wrong in a page. */
export interface PageFault {
  message: string;
  stack?: string;
  needsBrowser?: boolean;
  /** The request that failed. */
  url?: string;
  /** A piece of the source that is at fault, such as a line of GLSL, where no stack leads to it. */
  sourceText?: string;
}

/** A camera, or one face of a shadow map, in the engine's own space. */
export interface View {
  viewMatrix: Matrix;
  projection: Matrix;
  /** It looks along its +Z. */
  isLeftHanded: boolean;
  near?: number;
  far?: number;
}

/** Triangles with one material, posed. */
export interface PageMesh {
  name: string;
  /** An index into the geometries. */
  geometry: number;
  matrices: Matrix[];
  /** Its front is where its corners run clockwise. */
  isReversed: boolean;
  isDoubleSided: boolean;
  /** It casts, but the camera sees through it or not at all. */
  isHidden: boolean;
  /** `texture` is an index into the textures, whose alpha is the cut-out's. */
  cutOut?: { texture: number; cutoff: number };
  /** Whether a vertex shader moves it: "maybe" if the page has a hand in that shader. */
  moves?: "maybe" | "surely";
}

export interface PageGeometry {
  meshes: PageMesh[];
  geometries: Geometry[];
  textures: Texture[];
  warnings: string[];
}

export interface PageLight {
  name: string;
  type: Light["type"];
  position: Vec3;
  direction: Vec3;
  /** A spot's full cone in degrees, and how far a lamp reaches. */
  cone: number;
  range?: number;
  /** One for each cascade. A point light has none, and nor has a light with no map yet. */
  views: View[];
  /** How far from the camera each cascade ends. */
  cascadeEnds?: number[];
  /** Casters before the near plane still cast. */
  clampsDepth?: boolean;
  near?: number;
  far?: number;
  shadow: { mapSize: number; bias: BiasParts; filter: Filter; isHalfFloat?: boolean; mayBleed?: boolean };
  isDepthLinear: boolean;
  /** For each mesh. One that `takesLight` receives as soon as it is marked to. */
  roles: { casts: boolean; receives: boolean; takesLight: boolean; cull: Shadow["cull"] }[];
  /** Mistakes in the page's set-up, in the engine's words; and whether they leave it with no shadow at all. */
  faults: string[];
  isOff: boolean;
  /** Its settings as they now are, in the engine's names. */
  settings: EngineInput;
}

/** One light's shadow term in red, and a code for the surface's distance in green and blue. */
export interface Probe {
  pixels: Pixels;
  camera: View;
  light: PageLight;
}

/** The faces or cascades of a shadow map, each bottom row first. */
export interface PageDepth {
  width: number;
  height: number;
  tiles: Float32Array[];
  /** Set if the depths are a perspective's, and not linear. */
  range?: [near: number, far: number];
}

export interface Loaded {
  engine?: { name: EngineName; version: string; lights: string[] };
}

/** `light` is an index into the engine's lights. Settings replace those of any earlier call. */
export interface Agent {
  /** Runs the page up to the moment of the picture. */
  load(request: PageRequest): Promise<Loaded>;
  /** The page's own next frame, and all that is worth a warning. */
  picture(settings: EngineInput): Promise<{ pixels: Pixels; warnings: string[] }>;
  /** The frame again, from the engine alone: the page's own code does not run, so nothing moves. */
  redraw(settings: EngineInput): Promise<Pixels>;
  probe(settings: EngineInput, light: number): Promise<Probe>;
  depth(light: number): Promise<PageDepth | undefined>;
  geometry(): Promise<PageGeometry>;
}

export type Answer = { value?: unknown; fault?: PageFault };

/** The agent's one global. */
export interface AgentGlobal {
  call(method: keyof Agent, args: unknown[]): Promise<Answer>;
  /** For a host to report what the page's own events do not. */
  fail(cause: unknown): void;
}

/** Runs one page, with the agent in it. */
export interface PageHost {
  call(method: keyof Agent, args: unknown[]): Promise<Answer>;
  close(): Promise<void>;
}

/** A surface's distance as a number that wraps around at 1: by its logarithm, or under an orthographic camera by its window depth. */
export const DISTANCE_CODE = { octaves: 8, orthographicWraps: 16 };

/** Each at the number that its engine gives it. */
export const SHADOW_TYPES = ["BasicShadowMap", "PCFShadowMap", "PCFSoftShadowMap", "VSMShadowMap"];

export const BABYLON_FILTERS = [
  "NONE",
  "EXPONENTIALSHADOWMAP",
  "POISSONSAMPLING",
  "BLUREXPONENTIALSHADOWMAP",
  "CLOSEEXPONENTIALSHADOWMAP",
  "BLURCLOSEEXPONENTIALSHADOWMAP",
  "PCF",
  "PCSS",
].map((name) => `FILTER_${name}`);
export const BABYLON_QUALITIES = ["QUALITY_HIGH", "QUALITY_MEDIUM", "QUALITY_LOW"];

/** The settings of Babylon.js that belong to the light. The rest are its shadow generator's. */
export const BABYLON_LIGHT_KEYS = [
  "shadowMinZ",
  "shadowMaxZ",
  "autoUpdateExtends",
  "autoCalcShadowZBounds",
  "shadowFrustumSize",
  "shadowOrthoScale",
  "orthoLeft",
  "orthoRight",
  "orthoTop",
  "orthoBottom",
];

/** The fault for something that only a browser has. */
export const needsBrowser = (feature: string): Error =>
  Object.assign(new Error(`it needs ${feature}`), { name: "", needsBrowser: true });

export const listNames = (names: string[]): string =>
  [...new Set(names)]
    .slice(0, 4)
    .map((name) => `"${name}"`)
    .join(", ") + (new Set(names).size > 4 ? " and more" : "");
