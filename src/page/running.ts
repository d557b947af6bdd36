import { InputError } from "../errors.js";
import type { Image } from "../image/image.js";
import { frameOf } from "../image/image.js";
import type { EngineInput } from "../scene/schema.js";
import type { Scene } from "../scene/types.js";
import { countSceneTriangles } from "../scene/types.js";
import { depthImage } from "./pictures.js";
import type { Agent, Loaded, PageRequest, Probe } from "./protocol.js";
import type { PlacedMesh } from "./scene.js";
import { PageSpace, placeMeshes, sceneOfProbe } from "./scene.js";
import type { PageSession } from "./session.js";
import { findUnknown, reachOfMoved } from "./unknown.js";
import { findUnreceived } from "./unreceived.js";

/** A page that has been run up to its picture. It can then be drawn again with other settings, and nothing in it moves. */
export class RunningPage {
  readonly warnings = new Set<string>();
  files: string[] = [];
  triangles?: number;
  engine: Loaded["engine"];
  /** The frame that the page itself drew, and the settings that it had then. */
  private own?: { key: string; frame: Image };
  /** The settings that its shadow maps now hold. */
  private applied = "";
  private world?: { space: PageSpace; meshes: PlacedMesh[]; unknown: ReturnType<typeof findUnknown> };
  private readonly described = new Map<string, ReturnType<RunningPage["probe"]>>();
  private readonly unreceived = new Map<number, string | undefined>();
  private last?: { key: string; probe: Probe; scene: Scene };

  constructor(
    private readonly session: PageSession,
    private readonly name: string,
  ) {}

  async load(request: PageRequest): Promise<void> {
    this.engine = (await this.call("load", request)).engine;
  }

  async takePicture(settings: EngineInput): Promise<void> {
    const { pixels, warnings } = await this.call("picture", settings);
    for (const warning of warnings) this.warnings.add(warning);
    this.applied = JSON.stringify(settings);
    this.own = { key: this.applied, frame: frameOf(pixels.data, pixels) };
  }

  async frame(settings: EngineInput): Promise<Image> {
    return this.own?.key === JSON.stringify(settings) ? this.own.frame : this.redraw(settings);
  }

  async redraw(settings: EngineInput): Promise<Image> {
    const pixels = await this.call("redraw", settings);
    this.applied = JSON.stringify(settings);
    return frameOf(pixels.data, pixels);
  }

  async depth(settings: EngineInput, light: number): Promise<Image | undefined> {
    if (this.applied !== JSON.stringify(settings)) await this.redraw(settings);
    const depth = await this.call("depth", light);
    return depth && depthImage(depth);
  }

  /** One light's shadow term with these settings, and the scene that the truth traces for it. */
  async probe(
    settings: EngineInput,
    light: number,
  ): Promise<{ probe: Probe; scene: Scene; space: PageSpace; doubt?: string }> {
    const key = JSON.stringify([settings, light]);
    if (this.last?.key !== key) {
      const probe = await this.call("probe", settings, light);
      this.applied = JSON.stringify(settings);
      this.world ??= await this.extract(probe);
      const { space, meshes, unknown } = this.world;
      const scene = sceneOfProbe(this.name, probe, meshes, space);
      const boxes = unknown.moved.filter(({ index }) => probe.light.roles[index].casts).map(reachOfMoved);
      this.last = { key, probe, scene: { ...scene, unknown: { pixels: unknown.pixels, boxes } } };
    }
    const { space, unknown } = this.world as NonNullable<typeof this.world>;
    return { ...this.last, space, doubt: unknown.message };
  }

  /** As `probe`, for the settings that others are derived from again and again. */
  describe(settings: EngineInput, light: number): ReturnType<RunningPage["probe"]> {
    const key = JSON.stringify([settings, light]);
    if (!this.described.has(key)) this.described.set(key, this.probe(settings, light));
    return this.described.get(key) as ReturnType<RunningPage["probe"]>;
  }

  /** Where a light's shadows are missing for want of a receiver. No setting changes that, so it is found once. */
  missingShadows(light: number, scene: Scene, { light: { roles } }: Probe): string | undefined {
    if (!this.unreceived.has(light)) {
      const { meshes } = this.world as NonNullable<typeof this.world>;
      const wouldReceive = meshes.map(({ index }) => roles[index].takesLight && !roles[index].receives);
      this.unreceived.set(light, findUnreceived(scene, wouldReceive));
    }
    return this.unreceived.get(light);
  }

  close(): Promise<void> {
    return this.session.close();
  }

  private async extract(probe: Probe) {
    const geometry = await this.call("geometry");
    const space = new PageSpace(probe.camera);
    const meshes = placeMeshes(geometry, space, this.warnings);
    if (meshes.length === 0) throw new InputError("the page's scene has no triangles to score");
    this.triangles = countSceneTriangles({ meshes });
    const unknown = findUnknown(
      sceneOfProbe(this.name, probe, meshes, space),
      meshes,
      probe,
      space.camera(probe.camera).unit,
    );
    for (const warning of [...geometry.warnings, unknown.message ?? []].flat()) this.warnings.add(warning);
    return { space, meshes, unknown };
  }

  private async call<Name extends keyof Agent>(method: Name, ...args: Parameters<Agent[Name]>) {
    const { value, files, warnings } = await this.session.call(method, ...args);
    this.files = files;
    for (const warning of warnings) this.warnings.add(warning);
    return value;
  }
}
