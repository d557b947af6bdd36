import type { Context } from "../../driver/context.js";
import type { DriverInfo } from "../../driver/routes.js";
import { MachineError } from "../../errors.js";
import type { CaseSpec } from "../../load/cases.js";
import { Renderer } from "../../render/renderer.js";
import type { Subject } from "../../scene/subject.js";
import { openRendered } from "./rendered.js";

/** What a worker lends to each job. */
export interface Workbench {
  /** Throws in a worker that was started without GL. */
  renderer(): Renderer;
  open(spec: CaseSpec): Promise<Subject>;
  driver?: DriverInfo;
}

export function equipWorkbench(context?: Context): Workbench {
  let made: Renderer | undefined;
  const renderer = () => {
    if (!context) throw new MachineError("this worker was started without GL");
    made ??= new Renderer(context.gl);
    return made;
  };
  return { driver: context?.driver, renderer, open: (spec) => openRendered(spec, renderer) };
}
