import { html } from "../../../report/client/dom.js";
import type { News, PICTURES } from "../protocol.js";
import { addFrame } from "./layer.js";

type Pictures = NonNullable<News["pictures"]>;

/** A moment's pictures, laid exactly over the app's canvas. */
export class Overlay {
  private readonly canvas = html("canvas", { id: "overlay" });
  private readonly frame = addFrame("shadowgl's picture", this.canvas, "display: none");
  private bitmaps = new Map<string, ImageBitmap>();
  private wanted?: string;

  /** @param onPick Gets a clicked place, as shares of the width and height. */
  constructor(onPick: (x: number, y: number) => void) {
    const { canvas } = this;
    canvas.addEventListener("click", ({ offsetX, offsetY }) =>
      onPick(offsetX / canvas.clientWidth, offsetY / canvas.clientHeight),
    );
  }

  async load({ box, images }: Pictures): Promise<void> {
    const { x, y, width, height } = box;
    Object.assign(this.frame.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
    const bitmaps = new Map<string, ImageBitmap>();
    // Not through an address, which the app's content security policy may refuse.
    for (const [name, base64] of Object.entries(images)) {
      const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
      bitmaps.set(name, await createImageBitmap(new Blob([bytes])));
    }
    this.bitmaps = bitmaps;
    this.draw();
  }

  /** With "app" it is clear, and still takes clicks. With nothing, it is not there. */
  show(name?: (typeof PICTURES)[number] | "app"): void {
    if (name === this.wanted) return;
    this.wanted = name;
    this.frame.style.display = name ? "block" : "none";
    this.draw();
  }

  private draw(): void {
    const bitmap = this.bitmaps.get(this.wanted ?? "");
    Object.assign(this.canvas, { width: bitmap?.width ?? 1, height: bitmap?.height ?? 1 });
    if (bitmap) this.canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
  }
}
