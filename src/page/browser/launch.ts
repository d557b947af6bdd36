import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { DriverInfo } from "../../driver/routes.js";
import { findProgram, isSoftware } from "../../driver/routes.js";
import { MachineError, messageOf, systemCodeOf } from "../../errors.js";

// As much of Playwright as is used. It is the user's own, so its types are not ours to import.
export interface BrowserRoute {
  request(): { url(): string; resourceType(): string };
  fulfill(response: {
    status: number;
    body?: Buffer;
    contentType?: string;
    headers?: Record<string, string>;
  }): Promise<void>;
}

export interface BrowserPage {
  goto(url: string, options: object): Promise<unknown>;
  evaluate<Result, Argument>(work: (argument: Argument) => Result, argument?: Argument): Promise<Awaited<Result>>;
}

export interface BrowserContext {
  route(pattern: () => boolean, handle: (route: BrowserRoute) => Promise<void>): Promise<unknown>;
  exposeFunction(name: string, callback: () => unknown): Promise<unknown>;
  addInitScript(script: string): Promise<unknown>;
  newPage(): Promise<BrowserPage>;
  close(): Promise<void>;
}

export interface Browser {
  newContext(options?: object): Promise<BrowserContext>;
  version(): string;
  close(): Promise<void>;
}

interface Playwright {
  chromium: { launch(options: object): Promise<Browser>; executablePath(): string };
}

/** The system's own GL comes first, as it is what headless-gl draws with. SwiftShader is always there. */
const RASTERISERS = [
  ["--use-angle=gl-egl", "--ignore-gpu-blocklist"],
  ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
];
/** Every request is answered from disk. Should one slip past, no name or address leads anywhere. */
const OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--disable-quic"];

function loadPlaywright(): Playwright {
  for (const from of [path.join(process.cwd(), "package.json"), import.meta.url]) {
    for (const name of ["playwright-core", "playwright", "@playwright/test"]) {
      try {
        return createRequire(from)(name);
      } catch (error) {
        if (systemCodeOf(error) !== "MODULE_NOT_FOUND") throw error;
      }
    }
  }
  throw new MachineError('playwright-core is not installed: run "npm install --save-dev playwright-core"');
}

export async function launchBrowser(): Promise<{ browser: Browser; driver: DriverInfo }> {
  const { chromium } = loadPlaywright();
  const installed = ["chromium", "chromium-browser", "google-chrome"].map(findProgram);
  const executablePath =
    process.env.SHADOWGL_CHROMIUM || [...installed, chromium.executablePath()].find((file) => file && existsSync(file));
  if (!executablePath)
    throw new MachineError(
      'no Chromium was found: install one, as with "npx playwright-core install chromium", or name it in SHADOWGL_CHROMIUM',
    );

  for (const flags of process.platform === "linux" ? RASTERISERS : [[], RASTERISERS[1]]) {
    const browser = await chromium.launch({ executablePath, args: [...flags, ...OFFLINE] }).catch((error) => {
      throw new MachineError(`Chromium did not start: ${messageOf(error).split("\n")[0]}`);
    });
    const context = await browser.newContext();
    const name = await (await context.newPage()).evaluate(() => {
      const gl = document.createElement("canvas").getContext("webgl2");
      return gl?.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER) as
        | string
        | undefined;
    });
    await context.close();
    if (name)
      return {
        browser,
        driver: { route: "browser", renderer: `Chromium ${browser.version()}, ${name}`, software: isSoftware(name) },
      };
    await browser.close();
  }
  throw new MachineError("Chromium has no WebGL2");
}
