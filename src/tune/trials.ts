import type { Image } from "../image/image.js";
import { type CaseSpec, withValues } from "../load/cases.js";
import { resolveCase } from "../load/resolve.js";
import type { Assignment } from "../scene/input/overrides.js";
import { isComparisonPath, withComparison } from "../scene/shadow.js";
import type { Scene } from "../scene/types.js";
import { countWrong } from "../truth/score.js";
import { type Truth, traceTruth, truthKey } from "../truth/truth.js";
import { threeConstraints, withThreeFaces } from "./three.js";

export type Engine = "shadowgl" | "three";

/** The cases being tuned. It tries settings on all of them, resolving and tracing no case more often than it must. */
export class Trials {
  renders = 0;
  /** How many renders it would have taken to try every grid that was searched. */
  gridRenders = 0;
  private readonly resolved = new Map<string, { spec: CaseSpec; scene: Scene }[]>();
  private readonly truths = new Map<string, Truth>();

  constructor(
    readonly specs: CaseSpec[],
    readonly engine: Engine,
    private readonly renderer: { render(scene: Scene, outputs: ["mask"]): { mask: Image } },
  ) {}

  /** Each case with the values set. */
  async scenes(values: Assignment[]): Promise<Scene[]> {
    const structural = values.filter(([path]) => !isComparisonPath(path));
    const key = JSON.stringify(structural);
    const cases = this.resolved.get(key) ?? [];
    for (const original of cases.length ? [] : this.specs) {
      const spec = withValues(
        original,
        [...(this.engine === "three" ? threeConstraints(original.input) : []), ...structural],
        "--search",
      );
      cases.push({ spec, scene: await resolveCase(spec) });
    }
    this.resolved.set(key, cases);
    const comparison = values.filter(([path]) => isComparisonPath(path));
    return cases.map(({ spec, scene }) => withComparison(scene, spec.input.shadow ?? {}, comparison));
  }

  /** The scene as the engine would draw it. */
  asDrawn(scene: Scene): Scene {
    return this.engine === "three" ? withThreeFaces(scene) : scene;
  }

  truthOf(scene: Scene): Truth {
    const key = truthKey(scene);
    const truth = this.truths.get(key) ?? traceTruth(scene);
    this.truths.set(key, truth);
    return truth;
  }

  /** Each case's error with the values set. */
  async errors(values: Assignment[]): Promise<number[]> {
    return (await this.scenes(values)).map((scene) => {
      this.renders++;
      return countWrong(scene, this.truthOf(scene), this.renderer.render(this.asDrawn(scene), ["mask"]).mask).error;
    });
  }
}
