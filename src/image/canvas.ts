import { createImage, type Image } from "./image.js";
import { fitText, plotText } from "./text.js";

export type Rgb = readonly [number, number, number];

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The height of a line of text, in pixels. */
export const LINE = 20;

/** An RGB image to draw on. Whatever falls outside it is dropped. */
export class Canvas {
  readonly image: Image;

  constructor(width: number, height: number, background: Rgb) {
    this.image = createImage(width, height, 3);
    this.fill({ x: 0, y: 0, width, height }, background);
  }

  fill({ x, y, width, height }: Rectangle, color: Rgb): void {
    const { image } = this;
    const [left, right] = [Math.max(0, x), Math.min(image.width, x + width)];
    const pixels = new Uint8Array(Math.max(0, right - left) * 3).map((_, at) => color[at % 3]);
    for (let row = Math.max(0, y); pixels.length > 0 && row < Math.min(image.height, y + height); row++)
      image.data.set(pixels, (row * image.width + left) * 3);
  }

  outline({ x, y, width, height }: Rectangle, color: Rgb): void {
    for (const row of [y, y + height - 1]) this.fill({ x, y: row, width, height: 1 }, color);
    for (const column of [x, x + width - 1]) this.fill({ x: column, y, width: 1, height }, color);
  }

  /** Text that is wider than `room` is cut short. */
  text(text: string, x: number, y: number, color: Rgb, room = Infinity, line = LINE): void {
    const { width, height, data } = this.image;
    plotText(fitText(text, line, room), line, (dx, dy, ink) => {
      if (x + dx < 0 || x + dx >= width || y + dy < 0 || y + dy >= height) return;
      for (let channel = 0, at = ((y + dy) * width + x + dx) * 3; channel < 3; channel++, at++)
        data[at] += (color[channel] - data[at]) * ink + 0.5;
    });
  }

  /** Draws part of an 8-bit colour or palette image inside the canvas: averaged where it shrinks, in crisp pixels where it grows. */
  draw({ data, width, channels, palette }: Image, from: Rectangle, to: Rectangle): void {
    const { image } = this;
    const colors = palette ?? data;
    for (let y = 0; y < to.height; y++) {
      const top = from.y + Math.floor((y * from.height) / to.height);
      const bottom = Math.max(top + 1, from.y + Math.floor(((y + 1) * from.height) / to.height));
      for (let x = 0, out = ((to.y + y) * image.width + to.x) * 3; x < to.width; x++, out += 3) {
        const left = from.x + Math.floor((x * from.width) / to.width);
        const right = Math.max(left + 1, from.x + Math.floor(((x + 1) * from.width) / to.width));
        let red = 0;
        let green = 0;
        let blue = 0;
        for (let row = top; row < bottom; row++) {
          for (let pixel = row * width + left; pixel < row * width + right; pixel++) {
            const at = palette ? data[pixel] * 3 : pixel * channels;
            red += colors[at];
            green += colors[at + 1];
            blue += colors[at + 2];
          }
        }
        const weight = 1 / ((bottom - top) * (right - left));
        image.data[out] = red * weight + 0.5;
        image.data[out + 1] = green * weight + 0.5;
        image.data[out + 2] = blue * weight + 0.5;
      }
    }
  }
}
