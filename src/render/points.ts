import { createImage, type Image } from "../image/image.js";
import { geometryKey } from "../scene/geometry/key.js";
import { countSceneTriangles, type Scene } from "../scene/types.js";
import { drawSurfaces, type Pass, testDefines } from "./passes.js";
import { UNIT } from "./resources.js";
import { createTarget, deleteTarget, type Target } from "./target.js";

/** Below this, drawing the triangles again costs less than reading the points. */
const LEAST_TRIANGLES = 4000;
/** A point takes 48 bytes. */
const MOST_PIXELS = 2 ** 20;
const LAYERS = 3;
/** Points are packed in rows of this many, which keeps the three layers within any driver's largest texture. */
const ROW = 1024;

/** Equal for two scenes with the same points, if theirs can be kept. A user's shader may look at neighbouring pixels. */
export function pointsKey(scene: Scene): string | undefined {
  const { meshes, camera, light, width, height, shadow } = scene;
  if (shadow.shader || width * height > MOST_PIXELS || countSceneTriangles(scene) < LEAST_TRIANGLES) return undefined;
  const facets = meshes.map(({ facetNormals }) => facetNormals);
  return JSON.stringify([
    geometryKey(meshes),
    facets,
    camera,
    width,
    height,
    light.type,
    light.position,
    light.faces[0].forward,
  ]);
}

/**
 * The points that the camera sees and that face the light, packed together, to the bit as the camera pass has them.
 * A mask for other shadow settings then takes only the shadow test, however many triangles there are.
 */
export class VisiblePoints {
  /** Where each point is in the mask, and in the packed rows. */
  private readonly pixels: Uint32Array;
  private readonly places: Uint32Array;
  private readonly rows: number;
  private readonly packed: Target;

  constructor(pass: Pass) {
    const { gl } = pass.resources;
    const { width, height } = pass.scene;
    gl.activeTexture(gl.TEXTURE0 + UNIT.points);
    const target = createTarget(gl, width, height, "words and depth");
    const words = new Uint32Array(width * height * 4);
    const readLayer = (u_layer: number) => {
      gl.bindFramebuffer(gl.FRAMEBUFFER, target.framebuffer);
      gl.viewport(0, 0, width, height);
      gl.enable(gl.DEPTH_TEST);
      gl.clearBufferuiv(gl.COLOR, 0, new Uint32Array(4));
      gl.clear(gl.DEPTH_BUFFER_BIT);
      drawSurfaces({ ...pass, uniforms: { ...pass.uniforms, u_layer } }, "points");
      gl.readPixels(0, 0, width, height, gl.RGBA_INTEGER, gl.UNSIGNED_INT, words);
    };

    gl.colorMask(true, true, true, true);
    readLayer(0);
    const sources = labelled(words, width, height);
    this.rows = Math.ceil(sources.length / ROW / 4) * 4 || 4;
    this.pixels = sources.map((source) => (height - 1 - Math.floor(source / width)) * width + (source % width));
    this.places = sources.map((_, point) => placeOf(point));
    gl.activeTexture(gl.TEXTURE0 + UNIT.points);
    this.packed = createTarget(gl, ROW, this.rows * LAYERS, "words");
    const layer = new Uint32Array(ROW * this.rows * 4);
    for (let index = 0; index < LAYERS; index++) {
      if (index > 0) readLayer(index);
      gather(words, sources, layer, this.places);
      pass.resources.bindShadowMap(this.packed, UNIT.points);
      gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, index * this.rows, ROW, this.rows, gl.RGBA_INTEGER, gl.UNSIGNED_INT, layer);
    }
    deleteTarget(gl, target);
  }

  drawMask({ resources, scene, uniforms }: Pass, map: Target): Image {
    const { pixels, places, rows } = this;
    const target = resources.bindTarget("points", ROW, rows, "bytes");
    resources.bindShadowMap(map);
    resources.bindShadowMap(this.packed, UNIT.points);
    const defines = { ...testDefines(scene), KEPT_POINTS: true };
    resources
      .program(scene, { vertex: "screen.vert", fragment: ["visibility", "points/test.frag"], defines })
      .use(uniforms, { u_rows: rows });
    resources.gl.colorMask(true, true, true, true);
    resources.drawOnScreen();
    const tested = resources.read(target);
    const mask = createImage(scene.width, scene.height, 1);
    const { data } = mask;
    for (let point = 0; point < pixels.length; point++) data[pixels[point]] = tested[places[point] * 4 + 3];
    return mask;
  }

  release(gl: WebGL2RenderingContext): void {
    deleteTarget(gl, this.packed);
  }
}

/** The pixels of the first layer that hold a point, in strips four high, so that points that follow each other lie close. */
function labelled(words: Uint32Array, width: number, height: number): Uint32Array {
  const found = new Uint32Array(width * height);
  let count = 0;
  for (let bottom = 0; bottom < height; bottom += 4) {
    const end = Math.min(bottom + 4, height) * width;
    for (let x = 0; x < width; x++) {
      for (let pixel = bottom * width + x; pixel < end; pixel += width)
        if (words[pixel * 4 + 3]) found[count++] = pixel;
    }
  }
  return found.subarray(0, count);
}

/** Points fill strips four high here too. A rasteriser shades squares, and those of one then read one part of the map. */
const placeOf = (point: number) => (Math.floor(point / (4 * ROW)) * 4 + (point & 3)) * ROW + ((point >> 2) % ROW);

function gather(from: Uint32Array, sources: Uint32Array, to: Uint32Array, places: Uint32Array): void {
  for (let point = 0; point < sources.length; point++) {
    for (let word = 0; word < 4; word++) to[places[point] * 4 + word] = from[sources[point] * 4 + word];
  }
}
