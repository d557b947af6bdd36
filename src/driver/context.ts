import { existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";
import { MachineError, messageOf } from "../errors.js";
import { writeFailure } from "../files.js";
import { bindingFile, isBindingBuilt, isOtherNodeError, NEEDS_REBUILDING } from "./binding.js";
import { type DriverChoice, type DriverInfo, isSoftware, type Route, routesFor } from "./routes.js";
import { tryRoutes } from "./try-routes.js";
import { startXvfb } from "./xvfb.js";

export interface Context {
  gl: WebGL2RenderingContext;
  driver: DriverInfo;
  route: Route;
}

type CreateGl = (width: number, height: number, options: object) => WebGL2RenderingContext | null;

const load = createRequire(import.meta.url);

/** Opens a context in this process by the first route that works. A process can only ever use one driver. */
export async function openContext(choice?: DriverChoice): Promise<Context> {
  return tryRoutes(routesFor(choice), choice, openRoute);
}

export async function openRoute(route: Route): Promise<Context> {
  if (!isBindingBuilt()) throw new MachineError("headless-gl's native module is not built");
  const env = route.xvfb ? { ...route.env, DISPLAY: await startXvfb(route.xvfb) } : route.env;
  let gl: WebGL2RenderingContext | null;
  try {
    gl = withEnvironment(env, () => (route.vulkanLoader ? createWithLoader(route.vulkanLoader) : create()));
  } catch (error) {
    if (error instanceof MachineError) throw error;
    throw new MachineError(isOtherNodeError(messageOf(error)) ? NEEDS_REBUILDING : messageOf(error).split("\n")[0]);
  }
  if (!gl) throw new MachineError("the driver gave no context");

  // On X11, headless-gl's own set-up leaves an error behind.
  gl.getError();
  const renderer = realRenderer(gl);
  const software = isSoftware(renderer);
  if (route.software === false && software) throw new MachineError(`it is not a GPU but ${renderer}`);
  return { gl, route, driver: { route: route.api, renderer, software } };
}

function create(): WebGL2RenderingContext | null {
  return (load("gl") as CreateGl)(1, 1, { createWebGL2Context: true, depth: false });
}

/**
 * ANGLE looks for the Vulkan loader only beside itself, and its folder may be read-only. So it is loaded through
 * a temporary folder of links, one of which leads to the system's loader.
 */
function createWithLoader(loader: string): WebGL2RenderingContext | null {
  const binding = bindingFile();
  const links = makeTemporaryFolder();
  try {
    for (const name of readdirSync(path.dirname(binding))) {
      if (name !== "libvulkan.so.1") symlinkSync(path.join(path.dirname(binding), name), path.join(links, name));
    }
    symlinkSync(loader, path.join(links, "libvulkan.so.1"));
    if (!load.cache[binding]) {
      const native = new Module(binding);
      process.dlopen(native, path.join(links, path.basename(binding)));
      load.cache[binding] = Object.assign(native, { loaded: true });
    }
    return create();
  } finally {
    rmSync(links, { recursive: true, force: true });
  }
}

function makeTemporaryFolder(): string {
  try {
    return mkdtempSync(path.join(tmpdir(), "shadowgl-"));
  } catch (error) {
    if (existsSync("/dev/shm")) return mkdtempSync("/dev/shm/shadowgl-");
    throw writeFailure(tmpdir(), error);
  }
}

/** Drivers read their settings while the context is made. The host program gets its own environment back. */
function withEnvironment<T>(values: Record<string, string>, work: () => T): T {
  const apply = (entries: [string, string | undefined][]) => {
    for (const [name, value] of entries) {
      if (value) process.env[name] = value;
      else delete process.env[name];
    }
  };
  const before = Object.keys(values).map((name): [string, string | undefined] => [name, process.env[name]]);
  apply(Object.entries(values));
  try {
    return work();
  } finally {
    apply(before);
  }
}

/** The object behind the face that headless-gl gives its context, which has the binding's own methods and constants. */
export function bindingOf(gl: WebGL2RenderingContext): Record<string, unknown> {
  const buffer = gl.createBuffer();
  const { _ctx } = buffer as { _ctx: Record<string, unknown> };
  gl.deleteBuffer(buffer);
  return _ctx;
}

/** headless-gl answers only "ANGLE"; its native base class has the driver's own string. */
function realRenderer(gl: WebGL2RenderingContext): string {
  return String(nativeClass().prototype.getParameter.call(bindingOf(gl), gl.RENDERER));
}

/** headless-gl's binding, below its own JavaScript: objects are numbers, and ANGLE checks each call by WebGL's rules. */
export type Native = Record<string, (...args: unknown[]) => unknown>;

export function nativeClass(): { new (...settings: (number | boolean)[]): Native; prototype: Native } {
  return load("gl/src/javascript/native-gl").NativeWebGLRenderingContext;
}
