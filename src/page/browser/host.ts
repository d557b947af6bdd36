import agentScript from "embedded:agent";
import { setTimeout as sleep } from "node:timers/promises";
import { MachineError, messageOf } from "../../errors.js";
import { displayPath } from "../../files.js";
import type { Agent, AgentGlobal, PageHost } from "../protocol.js";
import type { Site } from "../site/site.js";
import type { Browser } from "./launch.js";

const ARRAYS = { Uint8Array, Uint32Array, Float32Array, Float64Array };

/** How long after its last request a browser may still be about to make another, as when it compiles a module's imports. */
const QUIET_MS = 60;

/** Runs in the page. Typed arrays go as base 64, since Playwright would send them number by number. */
async function callAgent([method, args]: [keyof Agent, unknown[]]): Promise<string> {
  const answer = await (window as unknown as { __shadowgl: AgentGlobal }).__shadowgl.call(method, args);
  return JSON.stringify(answer, (_key, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    // From Chromium 140 on, and many times faster.
    const base64 = (bytes as { toBase64?(): string }).toBase64?.();
    if (base64) return { $array: value.constructor.name, base64 };
    let text = "";
    for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
    return { $array: value.constructor.name, base64: btoa(text) };
  });
}

function revive(_key: string, value: { $array?: keyof typeof ARRAYS; base64: string } | null): unknown {
  return value?.$array ? new ARRAYS[value.$array](new Uint8Array(Buffer.from(value.base64, "base64")).buffer) : value;
}

/** Runs a page in Chromium, in a context of its own. */
export async function openInBrowser(site: Site, [width, height]: number[], browser: Browser): Promise<PageHost> {
  const context = await browser.newContext({
    viewport: { width, height },
    timezoneId: "UTC",
    locale: "en-US",
    serviceWorkers: "block",
  });
  let [pending, lastScript, requests, reported] = [0, 0, 0, 0];
  await context.route(
    () => true,
    async (route) => {
      const [url, kind] = [route.request().url(), route.request().resourceType()];
      const found = site.read(url);
      if (!found && kind === "script" && !site.optional.has(url))
        site.faults.push(`${displayPath(site.plan.file)}: ${site.explain(url)}`);
      else if (!found && /script|stylesheet/.test(kind))
        site.warnings.add(`a ${kind === "script" ? kind : "style sheet"} is left out: ${site.explain(url)}`);
      pending++;
      requests++;
      const headers = { "access-control-allow-origin": "*" };
      await route
        .fulfill(
          found ? { status: 200, body: found.bytes, contentType: found.type, headers } : { status: 404, headers },
        )
        .catch(() => {});
      pending--;
      if (kind === "script") lastScript = performance.now();
    },
  );
  await context.exposeFunction("__shadowglIdle", async () => {
    if (site.faults.length > 0) throw new Error(site.faults[0]);
    while (pending > 0 || performance.now() - lastScript < QUIET_MS) await sleep(10);
    const wasBusy = requests > reported;
    reported = requests;
    return wasBusy;
  });
  await context.addInitScript(`if (window === top) { const __shadowglIsBrowser = true; ${agentScript}\n}`);
  const page = await context.newPage();
  await page.goto(site.plan.url, { waitUntil: "commit", timeout: 0 });

  return {
    async call(method, args) {
      const text = await page.evaluate(callAgent, [method, args] as [keyof Agent, unknown[]]).catch((error) => {
        const message = messageOf(error).split("\n")[0];
        if (/navigation/.test(message))
          return JSON.stringify({ fault: { message: "the page leaves for another address" } });
        throw new MachineError(`Chromium failed: ${message}`);
      });
      return JSON.parse(text, revive);
    },
    close: () => context.close(),
  };
}
