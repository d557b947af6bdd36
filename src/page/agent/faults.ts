import type { PageFault } from "../protocol.js";
import { needsBrowser } from "../protocol.js";

let first: PageFault | undefined;
const consoleErrors: string[] = [];

/** Records a fault. The first is the one to report, as later ones mostly follow from it. */
export function fail(cause: unknown): void {
  const { name, message, stack, url, sourceText, needsBrowser } = Object(cause) as Partial<PageFault> & {
    name?: string;
  };
  first ??= {
    message: message === undefined ? `it threw ${String(cause)}` : name ? `${name}: ${message}` : message,
    stack,
    url,
    sourceText,
    needsBrowser,
  };
}

export const firstFault = (): PageFault | undefined => first;
export const loggedErrors = (): string[] => [...new Set(consoleErrors)].slice(0, 3);

export function throwIfFailed(): void {
  if (first) throw first;
}

/** Runs a callback of the page's. */
export function guarded(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    fail(error);
  }
}

/** Wraps a method where it stands, if it is there. */
export function wrap<Owner extends object, Key extends keyof Owner>(
  owner: Owner | undefined,
  key: Key,
  around: (this: Owner, call: () => ReturnOf<Owner[Key]>, args: ArgumentsOf<Owner[Key]>) => ReturnOf<Owner[Key]>,
): void {
  const original = owner?.[key];
  if (!owner || typeof original !== "function") return;
  owner[key] = function (this: Owner, ...args: ArgumentsOf<Owner[Key]>) {
    return around.call(this, () => original.apply(this, args), args);
  } as Owner[Key];
}

type ReturnOf<Method> = Method extends (...args: never[]) => infer Result ? Result : never;
type ArgumentsOf<Method> = Method extends (...args: infer Args) => unknown ? Args : never;

export function watchForFaults(): void {
  // A loader's callback can sit a long way below the page's own call.
  Error.stackTraceLimit = 40;
  addEventListener("error", ({ error, message, filename, lineno, colno }) => {
    const place = `at ${filename}:${lineno}:${colno}`;
    if (message?.startsWith("ResizeObserver loop")) return;
    fail({
      ...(error instanceof Error ? { name: error.name, message: error.message } : { message }),
      stack: `${error?.stack}\n${place}`,
    });
  });
  addEventListener("unhandledrejection", ({ reason }) => fail(reason));
  for (const level of ["error", "warn"] as const) {
    console[level] = (...values: unknown[]) => {
      const text = values
        .map((value) => (typeof value === "object" ? (value as Error | null)?.message : String(value)))
        .join(" ");
      // Without the format, an engine only complains, and draws black.
      if (/unsupported compressed texture/i.test(text)) fail(needsBrowser("compressed textures"));
      if (level === "error" && consoleErrors.length < 100) consoleErrors.push(text.split("\n")[0].slice(0, 300));
    };
  }
}
