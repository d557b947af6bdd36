// The program of a worker process. Its argument is the route to a GL context, as JSON, or nothing for no GL.
import { type Context, openRoute } from "../../driver/context.js";
import type { Route } from "../../driver/routes.js";
import { stopXvfb } from "../../driver/xvfb.js";
import { MachineError, toFault } from "../../errors.js";
import { Renderer } from "../../render/renderer.js";
import { JOBS, type Reply, type Request, type Workbench } from "./protocol.js";

async function answer(work: () => Promise<unknown>): Promise<void> {
  const reply: Reply = await work().then(
    (value) => ({ value }),
    (error) => ({ fault: toFault(error) }),
  );
  if (process.connected) process.send?.(reply);
}

let context: Context | undefined;
let renderer: Renderer | undefined;

const workbench: Workbench = {
  renderer() {
    if (!context) throw new MachineError("this worker was started without GL");
    renderer ??= new Renderer(context.gl);
    return renderer;
  },
};

process.on("message", ({ kind, input }: Request) =>
  answer(async () => {
    const handler = (await JOBS[kind]()) as (input: unknown, workbench: Workbench) => Promise<unknown>;
    return handler(input, workbench);
  }),
);
// Not process.exit: some drivers crash or hang while they are taken down.
process.on("disconnect", () => stopXvfb().finally(() => process.kill(process.pid, "SIGKILL")));

answer(async () => {
  context = process.argv[2] ? await openRoute(JSON.parse(process.argv[2]) as Route) : undefined;
  workbench.driver = context?.driver;
  return context?.driver;
});
