import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";
import type { DriverInfo, Route } from "../driver/routes.js";
import { tether } from "../driver/tether.js";
import { fromFault, MachineError } from "../errors.js";
import { packageFile } from "../package.js";
import type { Reply } from "./protocol.js";

const START_SECONDS = 60;

/**
 * A software rasteriser takes and frees megabytes for each pass, and glibc would have the kernel fault them in anew
 * each time. These make it keep them, in huge pages. Other C libraries ignore the variable.
 */
const MALLOC_TUNING = Object.entries({
  hugetlb: 1,
  arena_max: 1,
  top_pad: 8 * 2 ** 20,
  mmap_threshold: 4 * 2 ** 20,
  trim_threshold: 64 * 2 ** 20,
})
  .map(([name, value]) => `glibc.malloc.${name}=${value}`)
  .join(":");

export interface WorkerProgram {
  /** Within the package. */
  file: string;
  flags: string[];
}

/** One worker process, which does one job at a time. While idle it does not keep this process alive. */
export class Worker {
  /** Resolves once it has its context. */
  readonly ready: Promise<DriverInfo | undefined>;
  alive = true;
  private readonly child: ChildProcess;
  private settle?: (reply: Reply | Error) => void;
  private lastOutput = "";

  /** @param rasterThreads How many threads a software rasteriser may use. */
  constructor(
    private readonly route: Route | undefined,
    rasterThreads: number,
    program: WorkerProgram = { file: "dist/worker.cjs", flags: [] },
  ) {
    // Workers open no connections, and loading certificates is half of Node's start-up.
    const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
    this.child = fork(packageFile(program.file), route ? [JSON.stringify(route)] : [], {
      // Our own flags, such as a debugger's or a test runner's, are not for workers.
      execArgv: program.flags,
      env: { LP_NUM_THREADS: String(rasterThreads), GLIBC_TUNABLES: MALLOC_TUNING, ...env },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    const { child } = this;
    tether(child, "KILL");
    // Drivers chatter. Their last words are shown only after a crash.
    child.stderr?.on("data", (text) => {
      this.lastOutput = (this.lastOutput + text).slice(-600);
    });
    child.on("message", (reply: Reply) => this.settle?.(reply));
    child.on("error", (error) => this.stop(`the worker failed: ${error.message}`));
    child.on("exit", (code, signal) => {
      const output = this.lastOutput.trim();
      this.stop(
        `the worker crashed (${signal ?? `exit status ${code}`})${output ? `; its last output was: ${output}` : ""}`,
      );
    });
    child.unref();
    child.channel?.unref();
    (child.stderr as Socket | null)?.unref();
    this.ready = this.nextReply(START_SECONDS, "the driver gave no context") as Promise<DriverInfo | undefined>;
  }

  /** @param timeout In seconds; 0 for none. */
  run(kind: string, input: unknown, timeout: number): Promise<unknown> {
    this.lastOutput = "";
    const reply = this.nextReply(timeout, "timed out (see --timeout): the case did not finish");
    this.child.send({ kind, input });
    return reply;
  }

  /** Ends the process. One with an X server or a browser of its own gets the time to end that first. */
  async close(): Promise<void> {
    if (!this.alive || this.settle || !(this.route?.xvfb || this.route?.api === "browser")) return this.stop();
    const timer = setTimeout(() => this.stop(), 2000);
    this.child.ref();
    this.child.disconnect();
    await once(this.child, "exit");
    clearTimeout(timer);
  }

  /** Ends the process, and fails its job with `reason`. */
  stop(reason = "the worker was stopped"): void {
    this.alive = false;
    this.child.kill("SIGKILL");
    this.settle?.(new MachineError(reason));
  }

  private nextReply(seconds: number, lateness: string): Promise<unknown> {
    return new Promise((resolve, reject) => {
      // The timer is also what keeps this process waiting.
      const timer = setTimeout(
        () => this.stop(`${lateness} in ${seconds} s`),
        Math.min(seconds * 1000 || Infinity, 2 ** 31 - 1),
      );
      this.settle = (reply) => {
        clearTimeout(timer);
        this.settle = undefined;
        if (reply instanceof Error) reject(reply);
        else if ("fault" in reply) reject(fromFault(reply.fault));
        else resolve(reply.value);
      };
    });
  }
}
