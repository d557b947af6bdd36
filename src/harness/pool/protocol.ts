import type { DriverInfo } from "../../driver/routes.js";
import type { Fault } from "../../errors.js";
import type { Renderer } from "../../render/renderer.js";

/** What a worker lends to each job. */
export interface Workbench {
  /** Throws in a worker that was started without GL. */
  renderer(): Renderer;
  driver?: DriverInfo;
}

/** The jobs that a worker can do. Each is loaded when it is first asked for. */
export const JOBS = {
  render: async () => (await import("../jobs/render.js")).renderCase,
  test: async () => (await import("../jobs/test.js")).testCase,
  compare: async () => (await import("../jobs/compare.js")).compareCase,
  sheet: async () => (await import("../jobs/compare.js")).drawSheet,
  tune: async () => (await import("../jobs/tune.js")).tuneCases,
  probe: async () => (await import("../jobs/probe.js")).probe,
};

export type JobKind = keyof typeof JOBS;
type Handler<Kind extends JobKind> = Awaited<ReturnType<(typeof JOBS)[Kind]>>;
export type JobInput<Kind extends JobKind> = Parameters<Handler<Kind>>[0];
export type JobOutput<Kind extends JobKind> = Awaited<ReturnType<Handler<Kind>>>;

export interface Request {
  kind: JobKind;
  input: unknown;
}

/** A worker's first reply holds its driver, and each later one a job's output. */
export type Reply = { value: unknown } | { fault: Fault };
