import type { Context } from "../../driver/context.js";
import type { DriverInfo } from "../../driver/routes.js";
import { MachineError } from "../../errors.js";
import { Renderer } from "../../render/renderer.js";

/** What a worker lends to each job. */
export interface Workbench {
  /** Throws in a worker that was started without GL. */
  renderer(): Renderer;
  driver?: DriverInfo;
}

export function equipWorkbench(context?: Context): Workbench {
  let renderer: Renderer | undefined;
  return {
    driver: context?.driver,
    renderer() {
      if (!context) throw new MachineError("this worker was started without GL");
      renderer ??= new Renderer(context.gl);
      return renderer;
    },
  };
}
