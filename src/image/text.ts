import font from "embedded:font";

/** A character at one size: its share of ink at each pixel, row by row. */
interface Glyph {
  width: number;
  inks: Float32Array;
}

const scaled = new Map<string, Glyph>();

function scaleGlyph(character: string, line: number): Glyph {
  const [across, top, digits] = font.glyphs[character] ?? font.glyphs["?"];
  const width = Math.max(1, Math.round((across * line) / font.line));
  const inks = new Float32Array(width * line);
  // Each of the font's pixels is cut into pieces smaller than ours, and each piece goes to the pixel that it falls in.
  const pieces = 2 * Math.ceil(line / font.line);
  const [stepX, stepY] = [width / across / pieces, line / font.line / pieces];
  for (let at = 0; at < digits.length; at++) {
    const ink = (Number.parseInt(digits[at], 16) / 15) * stepX * stepY;
    const column = (at % across) * pieces + 0.5;
    const row = (top + Math.floor(at / across)) * pieces + 0.5;
    for (let y = 0; ink > 0 && y < pieces; y++) {
      for (let x = 0; x < pieces; x++)
        inks[Math.floor((row + y) * stepY) * width + Math.floor((column + x) * stepX)] += ink;
    }
  }
  return { width, inks };
}

function glyphsOf(text: string, line: number): Glyph[] {
  return Array.from(text.normalize(), (character) => {
    const key = `${character}${line}`;
    if (!scaled.has(key)) scaled.set(key, scaleGlyph(character, line));
    return scaled.get(key) as Glyph;
  });
}

/** In pixels, for a line of this height. */
export function textWidth(text: string, line: number): number {
  return glyphsOf(text, line).reduce((sum, { width }) => sum + width, 0);
}

/** The text, cut short if it is wider than `room`. */
export function fitText(text: string, line: number, room: number): string {
  if (textWidth(text, line) <= room) return text;
  let used = textWidth("…", line);
  const kept = [...text].filter((character) => {
    used += textWidth(character, line);
    return used <= room;
  });
  return `${kept.join("")}…`;
}

/** Calls `plot` for each pixel that the text touches, with its share of ink. The line's top left corner is (0, 0). */
export function plotText(text: string, line: number, plot: (x: number, y: number, ink: number) => void): void {
  let left = 0;
  for (const { width, inks } of glyphsOf(text, line)) {
    for (let at = 0; at < inks.length; at++) {
      if (inks[at] > 0) plot(left + (at % width), Math.floor(at / width), Math.min(1, inks[at]));
    }
    left += width;
  }
}
