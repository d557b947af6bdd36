import type { Output } from "../../defaults.js";
import type { Image } from "../../image/image.js";
import { readPng } from "../../image/png-read.js";
import { encodePng } from "../../image/png-write.js";
import type { CaseResult } from "../../results/case.js";
import type { CaseSpec } from "../../scene/file/cases.js";
import { makePictures } from "../pictures.js";
import type { Workbench } from "../pool/protocol.js";
import { judge, withScene, writePictures } from "./case.js";

export interface RenderJob {
  spec: CaseSpec;
  out: string;
  outputs: Output[];
  score?: boolean;
  /** A PNG to score in place of our own mask. */
  maskFile?: string;
}

export function renderCase(
  { spec, out, outputs, score, maskFile }: RenderJob,
  workbench: Workbench,
): Promise<CaseResult> {
  return withScene(spec, async (scene): Promise<Partial<CaseResult>> => {
    const mask = maskFile === undefined ? undefined : await readPng(maskFile);
    // The map is compressed on another thread while the camera pass runs.
    let depthPng: Promise<Buffer> | undefined;
    const onDepth = (depth: Image) => {
      depthPng = encodePng(depth);
    };
    const { images, verdict } = await makePictures(workbench.renderer, scene, outputs, { score, mask, onDepth });
    const files = await writePictures(out, spec.name, { ...images, ...(depthPng && { depth: depthPng }) });
    if (!verdict) return { files };

    return { files, ...(await judge(scene, verdict, !mask)) };
  });
}
