import { html } from "../../../report/client/dom.js";

declare const shadowglStyle: string;

/** Events that would reach the app while it is held. Releases do pass, so that no key or button sticks. */
const INPUT = ["keydown", "mousemove", "pointermove", "wheel", "mousedown", "pointerdown", "click"];

const host = document.createElement("shadowgl-panel");
/** In the top layer, which is above whatever the app stacks. */
const layer = html("div", { popover: "manual" });
host.style.cssText = "all: initial !important; position: absolute !important";
layer.style.cssText = "all: initial; position: fixed; top: 0; left: 0";
host.attachShadow({ mode: "closed" }).append(layer);

/** A document of its own holds the content, so no style comes in, and no event goes out. */
export function addFrame(title: string, content: HTMLElement, style: string): HTMLIFrameElement {
  const frame = html("iframe", { title });
  frame.style.cssText = `position: fixed; border: 0; color-scheme: light dark; ${style}`;
  // It is loaded anew whenever it comes back into the page.
  frame.addEventListener("load", () => {
    const inner = frame.contentWindow as typeof window;
    const sheet = new inner.CSSStyleSheet();
    sheet.replaceSync(shadowglStyle);
    inner.document.adoptedStyleSheets = [sheet];
    inner.document.body.append(content);
    // The keyboard stays with the app, which may pause when it loses it.
    inner.document.addEventListener("mousedown", (event) => event.preventDefault());
  });
  layer.append(frame);
  return frame;
}

/** Puts the frames over the page, and back there whenever the app clears it or goes full screen. */
export function stayOnTop(): void {
  const raise = () => {
    if (!document.body) return;
    if (!host.isConnected) document.documentElement.append(host);
    layer.togglePopover(false);
    layer.togglePopover(true);
  };
  const observer = new MutationObserver(() => {
    if (document.documentElement) observer.observe(document.documentElement, { childList: true });
    if (!host.isConnected) raise();
  });
  document.addEventListener("fullscreenchange", raise);
  const start = () => {
    observer.observe(document, { childList: true });
    observer.observe(document.documentElement, { childList: true });
    raise();
  };
  document.addEventListener("DOMContentLoaded", start, { once: true });
}

/** Takes one key from the app; and while `isHeld`, the rest of its input. */
export function guardInput(key: string, onKey: () => void, isHeld: () => boolean): void {
  for (const type of ["keydown", "keyup"] as const) {
    addEventListener(
      type,
      (event) => {
        if (event.key !== key || !event.isTrusted) return;
        event.stopImmediatePropagation();
        event.preventDefault();
        if (type === "keydown" && !event.repeat) onKey();
      },
      true,
    );
  }
  for (const type of INPUT)
    addEventListener(type, (event) => isHeld() && event.stopImmediatePropagation(), { capture: true, passive: true });
}
