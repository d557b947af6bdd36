import { InputError } from "../errors.js";
import type { Agent, PageFault, PageHost, PageRequest } from "./protocol.js";
import { describeFault } from "./site/blame.js";
import { isInside } from "./site/plan.js";
import type { Site } from "./site/site.js";

/** A call's value, with what the page has read so far and what there is to warn of. */
export interface Reported<Value> {
  value: Value;
  files: string[];
  warnings: string[];
}

/** A running page. A fault in it is thrown as an `InputError`, with its file and line. */
export interface PageSession {
  call<Name extends keyof Agent>(
    method: Name,
    ...args: Parameters<Agent[Name]>
  ): Promise<Reported<Awaited<ReturnType<Agent[Name]>>>>;
  close(): Promise<void>;
}

export function sessionOf(site: Site, host: PageHost, isBrowser: boolean): PageSession {
  const describe = (fault: PageFault) => {
    const text = describeFault(site, {
      ...fault,
      sourceText: fault.sourceText ?? /provide an export named '(\w+)'/.exec(fault.message)?.[1],
    });
    if (isBrowser) return text;
    if (fault.needsBrowser) return `${text}, which headless-gl lacks. Run it with --driver browser.`;
    const mayBeMissing = /^ReferenceError|is not a (function|constructor)|never draws/.test(fault.message);
    return mayBeMissing
      ? `${text}\nIf the page works in a browser, it needs something that our DOM lacks: run it with --driver browser.`
      : text;
  };
  return {
    async call(method, ...args) {
      const request = method === "load" ? [{ ...(args[0] as PageRequest), setupUrl: site.setupUrl }] : args;
      const { value, fault } = await host.call(method, request);
      if (site.faults.length > 0 || fault) throw new InputError(site.faults[0] ?? describe(fault as PageFault));
      const { sources, roots, file } = site.plan;
      // What Vite wrote is no input of the user's.
      const served = [...site.served.values()].filter((each) => sources.length === 0 || !isInside(roots[0], each));
      const files = [...new Set([file, ...sources, ...served])].filter((each) => !each.includes("node_modules"));
      return { value: value as never, files, warnings: [...site.warnings] };
    },
    close: () => host.close(),
  };
}
