import { chromium } from "playwright-core";
import { findChromium } from "./programs.js";

/** SwiftShader is headless Chromium's own, and snaps vertices to 1/16 pixel. Mesa snaps to 1/256, as GPUs do. */
const RASTERISERS = {
  swiftshader: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  mesa: ["--use-angle=gl-egl", "--ignore-gpu-blocklist"],
};

export function launchChromium(rasteriser = "swiftshader") {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("no Chromium found: install it, or name it in SHADOWGL_CHROMIUM");
  return chromium.launch({ executablePath, args: [...RASTERISERS[rasteriser], "--disable-quic"] });
}
