import { GLYPH, plotText, type Rgb } from "../image/canvas.js";
import { createImage, type Image, toRgba } from "../image/image.js";
import { formatPercent } from "../image/percent.js";
import { FAULT, type Verdict } from "./score.js";

/** From Okabe and Ito's palette, which holds up under each kind of colour blindness. */
export const FAULT_STYLES: {
  name: "acne" | "leak" | "aliasing" | "penumbra" | "flicker";
  color: Rgb;
  meaning: string;
}[] = [
  { name: "acne", color: [213, 94, 0], meaning: "false shadow" },
  { name: "leak", color: [86, 180, 233], meaning: "false light" },
  { name: "aliasing", color: [240, 228, 66], meaning: "jagged edge" },
  { name: "penumbra", color: [0, 158, 115], meaning: "wrong softness" },
  { name: "flicker", color: [204, 121, 167], meaning: "crawling edge" },
];

/** The palette has these greys, white, and then each fault's colour in steps from full to faint. */
const GREYS = 64;
const WHITE = GREYS;
const STEPS = 8;
const PALETTE = Uint8Array.from([
  ...Array.from({ length: GREYS * 3 }, (_, i) => Math.floor(i / 3) * 2),
  ...[255, 255, 255],
  ...FAULT_STYLES.flatMap(({ color }) =>
    // The faintest step is still well apart from the dimmed frame.
    Array.from({ length: STEPS }, (_, step) =>
      color.map((value) => Math.round(value + ((80 - value) * step) / (STEPS + 1))),
    ).flat(),
  ),
]);

/** By the square root, since a tenth of the light lost over a floor is plain to see. */
const inkOf = (fault: number, weight = 255) =>
  WHITE + 1 + (fault - 1) * STEPS + Math.min(STEPS - 1, Math.ceil((1 - Math.sqrt(weight / 255)) * (STEPS - 1)));

/** The frame, dimmed, with each wrong pixel in the colour of its fault, fainter if it is only partly wrong, and a legend if there is room. */
export function errorsImage(frame: Image, { score, faults, weights, flicker }: Verdict, withLegend = true): Image {
  const { width, height, channels, data: rgb } = frame.channels === 3 && frame.bits === 8 ? frame : toRgba(frame);
  const image = { ...createImage(width, height, 1), palette: PALETTE };
  const { data } = image;
  for (let pixel = 0; pixel < data.length; pixel++) {
    const at = pixel * channels;
    data[pixel] = faults[pixel] ? inkOf(faults[pixel], weights[pixel]) : (rgb[at] + 2 * rgb[at + 1] + rgb[at + 2]) >> 4;
  }
  for (let pixel = 0; flicker && pixel < data.length; pixel++) {
    if (flicker.changes[pixel]) data[pixel] = inkOf(FAULT.flicker, flicker.changes[pixel]);
  }
  if (!withLegend || width < 240 || height < 120) return image;

  // The legend names only the faults that are there, and never covers a wrong pixel.
  const scale = Math.max(1, Math.round(width / 480));
  const plot = (x: number, y: number, index: number) => {
    if (x < width && y < height && !faults[y * width + x]) data[y * width + x] = index;
  };
  const present = FAULT_STYLES.filter(({ name }) => score[name] > 0);
  const lines = present.map(({ name, meaning }) => ({
    text: `${name} ${formatPercent(score[name])} (${meaning})`,
    ink: inkOf(FAULT[name]),
  }));
  for (const [row, { text, ink }] of (lines.length ? lines : [{ text: "no wrong pixels", ink: WHITE }]).entries()) {
    const top = row * GLYPH.height * scale;
    for (let y = top; y < top + GLYPH.height * scale; y++) {
      for (let x = 0; x < (text.length + 1) * GLYPH.width * scale; x++) plot(x, y, 0);
    }
    plotText(text, scale, (x, y) => plot(x + 3 * scale, top + y + scale, ink));
  }
  return image;
}
