import type { PageFault } from "../protocol.js";
import { fail, throwIfFailed, wrap } from "./faults.js";

declare global {
  /** Given by the host. Lets a task pass, and waits for the host's own work on the page; says whether it had any. */
  function __shadowglIdle(): Promise<boolean>;
}

/** How long a real worker, which we cannot see into, is given to answer; and to answer again. In real milliseconds. */
const WORKER_PATIENCE = { first: 3000, further: 400 };

const realTimeout = setTimeout.bind(window);
const realFrame = requestAnimationFrame.bind(window);
const pending = new Set<Promise<unknown>>();
let lastInLine: Promise<unknown> = Promise.resolve();
let started = 0;

function track<T>(work: Promise<T>): Promise<T> {
  started++;
  const ended: Promise<unknown> = Promise.resolve(work)
    .catch(() => {})
    .then(() => pending.delete(ended));
  pending.add(ended);
  // A new promise, so that a rejection which the page ignores is still seen to be unhandled.
  return Promise.resolve(work).then((value) => value);
}

/** Tracks work that needs nothing of the page, and hands the results over in the order in which they were asked for. */
function trackInOrder<T>(work: Promise<T>): Promise<T> {
  work.catch(() => {});
  const result = lastInLine.then(() => work);
  lastInLine = result.catch(() => {});
  return track(result);
}

const nextEvent = (target: EventTarget, ...types: string[]) =>
  new Promise<string>((resolve) => {
    for (const type of types) target.addEventListener(type, () => resolve(type), { once: true });
  });

/** The fault to report if a request fails. It is made when the request is, to have the caller's stack. */
function missing(url: unknown): PageFault {
  return { message: "cannot be read", url: new URL(String(url), document.baseURI).href, stack: new Error().stack };
}

function watchRequests(): void {
  wrap(window, "fetch", (call, [input]) => {
    const fault = missing(input instanceof Request ? input.url : input);
    const checked = call().then(
      (response) => {
        if (!response.ok) fail(fault);
        return response;
      },
      (error) => {
        if (error?.name !== "AbortError") fail(fault);
        throw error;
      },
    );
    return trackInOrder(checked);
  });

  const opened = new WeakMap<XMLHttpRequest, PageFault>();
  wrap(XMLHttpRequest.prototype, "open", function (call, [, url]) {
    opened.set(this, missing(url));
    call();
  });
  wrap(XMLHttpRequest.prototype, "send", function (call) {
    this.addEventListener(
      "readystatechange",
      () => this.readyState === 4 && this.status >= 400 && fail(opened.get(this)),
    );
    this.addEventListener("error", () => fail(opened.get(this)));
    track(nextEvent(this, "loadend"));
    call();
  });

  const source = Object.getOwnPropertyDescriptor(HTMLImageElement.prototype, "src");
  Object.defineProperty(HTMLImageElement.prototype, "src", {
    ...source,
    set(this: HTMLImageElement, url: string) {
      if (url && this.loading !== "lazy") {
        const fault = missing(url);
        // Engines try out formats on images that they carry with them.
        const mayFail = /^data:/.test(url);
        track(nextEvent(this, "load", "error").then((type) => type === "error" && !mayFail && fail(fault)));
      }
      source?.set?.call(this, url);
    },
  });

  for (const name of ["WebSocket", "EventSource", "RTCPeerConnection"]) {
    const refuse = (_target: unknown, [url]: unknown[]) => {
      throw new Error(
        `${name} ${typeof url === "string" ? `to ${url} ` : ""}is refused: shadowgl never uses a network`,
      );
    };
    Object.assign(window, { [name]: new Proxy(class {}, { construct: refuse }) });
  }
}

/** What only a real browser does behind our back. */
function watchBrowser(): void {
  wrap(MessagePort.prototype, "postMessage", (call) => {
    started++;
    call();
  });
  for (const Observer of [ResizeObserver, IntersectionObserver] as {
    prototype: { observe(target: Element): void };
  }[]) {
    wrap(Observer.prototype, "observe", (call) => {
      track(new Promise((resolve) => realFrame(() => realFrame(resolve))));
      call();
    });
  }
  const workers = new WeakMap<Worker, { owed: number; hasAnswered: boolean; isAwaited: boolean }>();
  wrap(Worker.prototype, "postMessage", function (call) {
    const state = workers.get(this) ?? { owed: 0, hasAnswered: false, isAwaited: false };
    if (!workers.has(this))
      this.addEventListener("error", ({ message }) => fail({ message: `in a worker: ${message}` }));
    workers.set(this, state);
    state.owed++;
    const awaitAnswers = async () => {
      for (state.isAwaited = true; state.owed > 0; state.owed--) {
        const patience = state.hasAnswered ? WORKER_PATIENCE.further : WORKER_PATIENCE.first;
        state.hasAnswered = await Promise.race([
          nextEvent(this, "message").then(() => true),
          new Promise<boolean>((resolve) => realTimeout(() => resolve(false), patience)),
        ]);
        if (!state.hasAnswered) state.owed = 1;
      }
      Object.assign(state, { isAwaited: false, hasAnswered: false });
    };
    if (!state.isAwaited) track(awaitAnswers());
    call();
  });
}

export function watchLoading(isBrowser: boolean): void {
  if (isBrowser) watchBrowser();
  watchRequests();
  const watch = (owner: object, keys: string[], how = track) => {
    for (const key of keys) wrap(owner as Record<string, () => Promise<unknown>>, key, (call) => how(call()));
  };
  watch(window, ["createImageBitmap"], trackInOrder);
  watch(WebAssembly, ["compile", "instantiate"], trackInOrder);
  watch(WebAssembly, ["compileStreaming", "instantiateStreaming"]);
  watch(Response.prototype, ["arrayBuffer", "blob", "bytes", "json", "text"]);
  watch(Blob.prototype, ["arrayBuffer", "bytes", "text"]);
  watch(ReadableStreamDefaultReader.prototype, ["read"]);
  watch(HTMLImageElement.prototype, ["decode"]);
  for (const key of ["readAsArrayBuffer", "readAsDataURL", "readAsText"] as const) {
    wrap(FileReader.prototype, key, function (call) {
      track(nextEvent(this, "loadend"));
      call();
    });
  }
  track(nextEvent(window, "load"));
}

/** Waits until nothing is loading. Returns whether anything was. */
export async function finishLoading(): Promise<boolean> {
  for (let round = 0; ; round++) {
    const before = started;
    const wasBusy = await __shadowglIdle();
    throwIfFailed();
    if (!wasBusy && pending.size === 0 && started === before) return round > 0;
    // Not for all of them: after a fault, some never end.
    if (pending.size > 0) await Promise.race([...pending, new Promise((resolve) => realTimeout(resolve, 50))]);
  }
}
