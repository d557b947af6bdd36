import { skia } from "../../image/skia.js";
import { needsBrowser } from "../protocol.js";
import { attachContext, webGlClasses } from "./gl/api.js";
import { PageContext } from "./gl/context.js";
import { pixelSources, pixelsOf, toSkia } from "./images.js";
import type { PageWindow, Tasks } from "./tasks.js";

/** Gives canvases their 2D and WebGL contexts. Returns the WebGL ones, as they are made. */
export function installCanvases(window: PageWindow, driver: WebGL2RenderingContext, tasks: Tasks): PageContext[] {
  const classes = webGlClasses(driver);
  const made: PageContext[] = [];
  const contexts = new WeakMap<object, { type: string; context: object; resize(): void }>();
  const backings = new WeakMap<object, object>();

  const open2d = (canvas: HTMLCanvasElement) => {
    const backing = skia().createCanvas(canvas.width || 1, canvas.height || 1);
    const context = backing.getContext("2d");
    const { drawImage, createPattern } = context;
    const drawable = (source: object) =>
      contexts.get(source)?.type === "2d" ? backings.get(source) : toSkia(pixelsOf(source));
    Object.defineProperties(context, {
      canvas: { value: canvas },
      drawImage: {
        value: (source: object, ...rest: number[]) => Reflect.apply(drawImage, context, [drawable(source), ...rest]),
      },
      createPattern: {
        value: (source: object, repeat: string) => Reflect.apply(createPattern, context, [drawable(source), repeat]),
      },
    });
    backings.set(canvas, backing);
    pixelSources.set(canvas, () => {
      const { width, height } = backing;
      return { width, height, data: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer) };
    });
    return { context, resize: () => Object.assign(backing, { width: canvas.width || 1, height: canvas.height || 1 }) };
  };

  const openGl = (canvas: HTMLCanvasElement, type: string, options: WebGLContextAttributes) => {
    const page = new PageContext(canvas, options, type === "webgl2", tasks.fail);
    made.push(page);
    pixelSources.set(canvas, () => page.readCanvas());
    const context = Object.create(
      classes[type === "webgl2" ? "WebGL2RenderingContext" : "WebGLRenderingContext"].prototype,
    );
    return { context: attachContext(context, page), resize: () => page.resize() };
  };

  const { prototype } = window.HTMLCanvasElement;
  const encode = (canvas: HTMLCanvasElement) => toSkia(pixelsOf(canvas)).toBuffer("image/png");
  Object.assign(prototype, {
    getContext(this: HTMLCanvasElement, name: string, options: WebGLContextAttributes = {}) {
      const type = name.replace("experimental-", "");
      if (!/^(2d|webgl2?)$/.test(type)) return null;
      const known = contexts.get(this) ?? { type, ...(type === "2d" ? open2d(this) : openGl(this, type, options)) };
      contexts.set(this, known);
      return known.type === type ? known.context : null;
    },
    setAttribute(this: HTMLCanvasElement, name: string, value: string) {
      window.Element.prototype.setAttribute.call(this, name, value);
      if (name === "width" || name === "height") contexts.get(this)?.resize();
    },
    toDataURL(this: HTMLCanvasElement) {
      return `data:image/png;base64,${encode(this).toString("base64")}`;
    },
    toBlob(this: HTMLCanvasElement, callback: (blob: Blob) => void) {
      const blob = new Blob([encode(this) as BlobPart], { type: "image/png" });
      tasks.dispatch(() => callback(blob));
    },
    transferControlToOffscreen() {
      throw needsBrowser("transferControlToOffscreen");
    },
  });

  // An element that is never put in the document does all that an offscreen canvas does.
  function OffscreenCanvas(width: number, height: number) {
    const canvas = Object.assign(window.document.createElement("canvas"), { width, height });
    return Object.assign(canvas, { convertToBlob: () => new Promise((resolve) => canvas.toBlob(resolve)) });
  }
  Object.assign(window, classes, { OffscreenCanvas });
  Object.defineProperty(window, "CanvasRenderingContext2D", {
    configurable: true,
    get: () => skia().createCanvas(1, 1).getContext("2d").constructor,
  });
  return made;
}
