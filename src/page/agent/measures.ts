// What is asked of an engine, whoever keeps the page's clock.
import type { Loaded, Pixels, Probe } from "../protocol.js";
import type { Adapter } from "./adapter.js";
import { readCanvas, readShownCanvas } from "./read-back.js";

export const describeEngine = (adapter: Adapter): Loaded["engine"] => ({
  name: adapter.name,
  version: adapter.version,
  lights: adapter.lights(),
  remarks: adapter.remarks(),
  settingNames: adapter.settingNames?.(),
});

export function drawAgain(adapter: Adapter): Pixels {
  adapter.canvas.show();
  adapter.redraw();
  return readShownCanvas(adapter.canvas.gl);
}

export function probeLight(adapter: Adapter, light: number): Probe {
  if (adapter.probe) return adapter.probe(light);
  adapter.canvas.probe("term", () => adapter.drawProbe(light));
  // First, as describing the light may draw.
  const pixels = readCanvas(adapter.canvas.gl);
  return { pixels, camera: adapter.describeCamera(), light: adapter.describeLight(light) };
}
