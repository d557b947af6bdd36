import font from "oled-font-5x7";
import { createImage, type Image, toRgba } from "./image.js";

export type Rgb = readonly [number, number, number];

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The cell of one character at scale 1. */
export const GLYPH = { width: font.width + 1, height: font.height + 3 };

/** Calls `plot` for each pixel of the text, whose top left corner is (0, 0). */
export function plotText(text: string, scale: number, plot: (x: number, y: number) => void): void {
  for (const [position, character] of [...text].entries()) {
    const glyph = font.lookup.indexOf(font.lookup.includes(character) ? character : "?");
    for (let x = 0; x < font.width * scale; x++) {
      const column = font.fontData[glyph * font.width + Math.floor(x / scale)];
      for (let y = 0; y < 8 * scale; y++)
        if ((column >> Math.floor(y / scale)) & 1) plot(position * GLYPH.width * scale + x, y);
    }
  }
}

/** An RGB image to draw on. Whatever falls outside it is dropped. */
export class Canvas {
  readonly image: Image;

  constructor(width: number, height: number, background: Rgb) {
    this.image = createImage(width, height, 3);
    this.fill({ x: 0, y: 0, width, height }, background);
  }

  plot(x: number, y: number, color: Rgb): void {
    const { width, height, data } = this.image;
    if (x < 0 || y < 0 || x >= width || y >= height) return;
    for (let channel = 0; channel < 3; channel++) data[(y * width + x) * 3 + channel] = color[channel];
  }

  fill({ x, y, width, height }: Rectangle, color: Rgb): void {
    for (let row = y; row < y + height; row++)
      for (let column = x; column < x + width; column++) this.plot(column, row, color);
  }

  outline({ x, y, width, height }: Rectangle, color: Rgb): void {
    for (const row of [y, y + height - 1]) this.fill({ x, y: row, width, height: 1 }, color);
    for (const column of [x, x + width - 1]) this.fill({ x: column, y, width: 1, height }, color);
  }

  /** Text that is wider than `room` is cut short. */
  text(text: string, x: number, y: number, color: Rgb, scale = 2, room = Infinity): void {
    const fits = Math.floor(room / (GLYPH.width * scale));
    const shown = text.length > fits ? `${text.slice(0, Math.max(0, fits - 2))}..` : text;
    plotText(shown, scale, (dx, dy) => this.plot(x + dx, y + dy, color));
  }

  /** Draws part of an image: averaged where it shrinks, in crisp pixels where it grows. */
  draw(source: Image, from: Rectangle, to: Rectangle): void {
    const { data, width } = toRgba(source);
    const span = (index: number, start: number, fromSize: number, toSize: number) => {
      const first = start + Math.floor((index * fromSize) / toSize);
      return [first, Math.max(first + 1, start + Math.floor(((index + 1) * fromSize) / toSize))];
    };
    const columns = Array.from({ length: to.width }, (_, x) => span(x, from.x, from.width, to.width));
    const sum: [number, number, number] = [0, 0, 0];
    for (let y = 0; y < to.height; y++) {
      const [top, bottom] = span(y, from.y, from.height, to.height);
      for (let x = 0; x < to.width; x++) {
        const [left, right] = columns[x];
        const weight = 1 / ((bottom - top) * (right - left));
        sum.fill(0.5);
        for (let row = top; row < bottom; row++) {
          for (let at = (row * width + left) * 4; at < (row * width + right) * 4; at += 4) {
            for (let channel = 0; channel < 3; channel++) sum[channel] += data[at + channel] * weight;
          }
        }
        this.plot(to.x + x, to.y + y, sum);
      }
    }
  }
}
