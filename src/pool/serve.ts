import { type Context, openRoute } from "../driver/context.js";
import type { Route } from "../driver/routes.js";
import { stopXvfb } from "../driver/xvfb.js";
import { toFault } from "../errors.js";
import type { JobTable, Reply, Request } from "./protocol.js";

async function answer(work: () => Promise<unknown>): Promise<void> {
  const reply: Reply = await work().then(
    (value) => ({ value }),
    (error) => ({ fault: toFault(error) }),
  );
  if (process.connected) process.send?.(reply);
}

/**
 * Makes this process a worker. Its argument is the route to a GL context, as JSON, or nothing for no GL.
 * @param equip Makes what the worker lends to each job.
 */
export function serve<Lent>(jobs: JobTable<Lent>, equip: (context?: Context) => Lent): void {
  let lent: Lent;
  process.on("message", ({ kind, input }: Request) => answer(async () => (await jobs[kind]())(input as never, lent)));
  // Not process.exit: some drivers crash or hang while they are taken down.
  process.on("disconnect", () => stopXvfb().finally(() => process.kill(process.pid, "SIGKILL")));

  answer(async () => {
    const context = process.argv[2] ? await openRoute(JSON.parse(process.argv[2]) as Route) : undefined;
    lent = equip(context);
    return context?.driver;
  });
}
