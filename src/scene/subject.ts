import type { Image } from "../image/image.js";
import type { Assignment } from "./input/overrides.js";
import type { Scene } from "./types.js";
import type { Wording } from "./wording.js";

export type DrawnOutput = "frame" | "depth" | "depth-raw" | "projected" | "mask";

export interface DrawHooks {
  /** May get the `depth` output early, before the frame is drawn. */
  onDepth?(depth: Image): void;
}

/** One case, ready to be drawn. The commands are written against this, and do not know who draws. */
export interface Subject {
  /** What the truth traces. */
  scene: Scene;
  wording: Wording;
  draw<Wanted extends DrawnOutput>(outputs: readonly Wanted[], hooks?: DrawHooks): Promise<Record<Wanted, Image>>;
  /** How far the shadow test that drew `mask` reads, in texels, if that may be further than the scene's filter says. */
  blurOf(mask: Image): Promise<number | "unknown" | undefined>;
  /** Frame and mask, and how long they take to draw once the shaders are built. */
  drawTimed(): Promise<{ frame: Image; mask: Image; timeMs: number }>;
  /** The frame with no shadow test, and `share` of the direct light. */
  drawEvenly(share: number): Promise<Image>;
  /** The same case with other values, which must have been validated. */
  vary(values: Assignment[]): Promise<Subject>;
}
