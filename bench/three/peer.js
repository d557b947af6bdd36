// Real three.js in headless Chromium: the peer of the benchmark, and the judge of `tune --for three`.
import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { launchChromium } from "../../scripts/chromium.js";

export async function bundlePage() {
  const { build } = await import("esbuild");
  const entryPoints = [fileURLToPath(new URL("page.js", import.meta.url))];
  return (await build({ entryPoints, bundle: true, minify: true, write: false })).outputFiles[0].text;
}

/** A loaded scene as plain data: its very triangles, camera and light. */
export function toPeerScene({ width, height, camera, light, meshes }) {
  const base64 = (values) =>
    values && Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString("base64");
  const toMesh = ({ triangles, material, castShadow, receiveShadow }) => {
    const [positions, normals] = [base64(triangles.positions), base64(triangles.normals)];
    const id = createHash("sha256").update(positions).digest("hex");
    return { id, positions, normals, color: material.color, side: material.side, castShadow, receiveShadow };
  };
  return { width, height, camera, light, meshes: meshes.map(toMesh) };
}

/** What people do untuned: no bias, and a frustum around the scene's bounding sphere. */
export function boundingSphereSettings({ bounds, light }) {
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const radius = Math.hypot(...bounds.max.map((value, axis) => value - bounds.min[axis])) / 2;
  const centre = bounds.max.map((value, axis) => (value + bounds.min[axis]) / 2 - light.position[axis]);
  const [x, y, depth] = ["right", "up", "forward"].map((axis) => dot(centre, light.faces[0][axis]));
  const sides = { left: x - radius, right: x + radius, bottom: y - radius, top: y + radius };
  const far = Math.hypot(...centre) + radius;
  const camera =
    light.type === "directional"
      ? { ...sides, near: depth - radius, far: depth + radius }
      : { near: Math.max(depth - radius, far / 1000), far };
  return { bias: 0, normalBias: 0, camera };
}

/** A sunlit scene with that frustum in place of its own. */
export function withBoundingSphere(scene) {
  const { left, right, bottom, top, near, far } = boundingSphereSettings(scene).camera;
  const faces = [{ ...scene.light.faces[0], minX: left, maxX: right, minY: bottom, maxY: top, near, far }];
  return { ...scene, light: { ...scene.light, faces } };
}

/** One browser and one page, reused for every frame. */
export async function openPeer({ script, rasteriser } = {}) {
  const browser = await launchChromium(rasteriser);
  const page = await browser.newPage();
  await page.addScriptTag({ content: script ?? (await bundlePage()) });
  const sent = new Set();
  return {
    /** Returns a PNG. `settings` are as `tune --for three` gives them. */
    async draw(scene, settings, asMask = false) {
      const meshes = scene.meshes.map((mesh) =>
        sent.has(mesh.id) ? { ...mesh, positions: undefined, normals: undefined } : mesh,
      );
      for (const { id } of meshes) sent.add(id);
      return Buffer.from(
        await page.evaluate((args) => window.draw(...args), [{ ...scene, meshes }, settings, asMask]),
        "base64",
      );
    },
    close: () => browser.close(),
  };
}
