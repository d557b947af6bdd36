import { CaseCache } from "../cache.js";
import { faceNormal } from "../scene/geometry/bake.js";
import type { Scene, Texture, Triangles } from "../scene/types.js";
import { Program } from "./program.js";
import { assemble, type Recipe } from "./sources.js";
import { createTarget, deleteTarget, type Target, type TargetFormat } from "./target.js";

/** Texture units. */
export const UNIT = { shadowMap: 0, material: 1, moments: 2 };

/** Keeps each buffer far below any driver's largest. */
const BATCH_TRIANGLES = 2 ** 18;

interface Batch {
  vertexArray: WebGLVertexArrayObject;
  buffers: WebGLBuffer[];
  vertices: number;
}

/** The GL objects of one context, kept from case to case while they are in use. */
export class Resources {
  programsBuilt = 0;
  private readonly programs = new CaseCache<string, Program>(48, (program) => this.gl.deleteProgram(program.handle));
  /** Weighed in pixels, triangles and texels. */
  private readonly targets = new CaseCache<string, Target>(4e6, (target) => deleteTarget(this.gl, target));
  private readonly batches = new CaseCache<Triangles, Batch[]>(100_000, (batches) => this.deleteBatches(batches));
  private readonly textures = new CaseCache<Texture, WebGLTexture>(4e6, (texture) => this.gl.deleteTexture(texture));
  private programsInCase = new CaseCache<string, Program>(0);
  private readBuffer = new Uint8Array();

  constructor(readonly gl: WebGL2RenderingContext) {}

  endCase(): void {
    for (const cache of [this.programs, this.targets, this.batches, this.textures]) cache.endCase();
    this.programsInCase = new CaseCache(0);
  }

  program(scene: Scene, recipe: Recipe): Program {
    // Putting the source together for each of thousands of meshes would take longer than drawing them.
    return this.programsInCase.remember(JSON.stringify(recipe), () => {
      const [vertex, fragment] = assemble(scene, recipe);
      const { shader } = scene.shadow;
      return this.programs.remember(`${shader?.label}${vertex}${fragment}`, () => {
        this.programsBuilt++;
        return new Program(this.gl, vertex, fragment, shader);
      });
    });
  }

  /** Binds the target that serves `purpose`, with a viewport over all of it. */
  bindTarget(purpose: string, width: number, height: number, format: TargetFormat): Target {
    const { gl } = this;
    gl.activeTexture(gl.TEXTURE0 + UNIT.material);
    const target = this.targets.remember(
      `${purpose} ${width} ${height} ${format}`,
      () => createTarget(gl, width, height, format),
      width * height,
    );
    gl.bindFramebuffer(gl.FRAMEBUFFER, target.framebuffer);
    gl.viewport(0, 0, width, height);
    return target;
  }

  /** The bound target's RGBA bytes, bottom row first. They last until the next read. */
  read({ width, height }: Target): Uint8Array {
    if (this.readBuffer.length !== width * height * 4) this.readBuffer = new Uint8Array(width * height * 4);
    this.gl.readPixels(0, 0, width, height, this.gl.RGBA, this.gl.UNSIGNED_BYTE, this.readBuffer);
    return this.readBuffer;
  }

  bindShadowMap(map: Target | undefined, unit = UNIT.shadowMap): void {
    this.gl.activeTexture(this.gl.TEXTURE0 + unit);
    this.gl.bindTexture(this.gl.TEXTURE_2D, map?.texture ?? null);
  }

  bindTexture(texture: Texture): void {
    const { gl } = this;
    gl.activeTexture(gl.TEXTURE0 + UNIT.material);
    gl.bindTexture(
      gl.TEXTURE_2D,
      this.textures.remember(texture, () => this.upload(texture), texture.width * texture.height),
    );
  }

  drawTriangles(triangles: Triangles): void {
    for (const { vertexArray, vertices } of this.batches.remember(
      triangles,
      () => this.batchesOf(triangles),
      triangles.count + 500,
    )) {
      this.gl.bindVertexArray(vertexArray);
      this.gl.drawArrays(this.gl.TRIANGLES, 0, vertices);
    }
  }

  /** Draws triangles given as x, y in −1..1 over the viewport, with no depth test. By default they cover it. */
  drawOnScreen(corners = [-1, -1, 3, -1, -1, 3]): void {
    const { gl } = this;
    const batch = this.createBatch([[new Float32Array(corners), 2]], corners.length / 2);
    gl.disable(gl.DEPTH_TEST);
    gl.disable(gl.CULL_FACE);
    gl.drawArrays(gl.TRIANGLES, 0, batch.vertices);
    this.deleteBatches([batch]);
  }

  private batchesOf({ count, positions, normals, uvs }: Triangles): Batch[] {
    return Array.from({ length: Math.ceil(count / BATCH_TRIANGLES) }, (_, index) => {
      const first = index * BATCH_TRIANGLES;
      const size = Math.min(BATCH_TRIANGLES, count - first);
      // Each face's exact normal, and its size. Normals from screen-space derivatives are too noisy for a receiver plane.
      const faces = new Float32Array(size * 12);
      for (let triangle = 0; triangle < size; triangle++) {
        const at = triangle * 12;
        faces[at + 3] = Math.sqrt(faceNormal(positions, first + triangle, faces, at));
        for (let i = at; i < at + 8; i++) faces[i + 4] = faces[i];
      }
      const slice = (values: Float32Array | undefined, each: number) =>
        values?.subarray(first * 3 * each, (first + size) * 3 * each);
      return this.createBatch(
        [
          [slice(positions, 3), 3],
          [faces, 4],
          [slice(normals, 3), 3],
          [slice(uvs, 2), 2],
        ],
        size * 3,
      );
    });
  }

  /** Attributes are in the order of their locations. One that is left out reads as zero. */
  private createBatch(attributes: [values: Float32Array | undefined, size: number][], vertices: number): Batch {
    const { gl } = this;
    const vertexArray = gl.createVertexArray();
    gl.bindVertexArray(vertexArray);
    const buffers = attributes.flatMap(([values, size], location) => {
      if (!values) return [];
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, 0, 0);
      return [buffer];
    });
    return { vertexArray, buffers, vertices };
  }

  private deleteBatches(batches: Batch[]): void {
    this.gl.bindVertexArray(null);
    this.gl.bindBuffer(this.gl.ARRAY_BUFFER, null);
    for (const { vertexArray, buffers } of batches) {
      this.gl.deleteVertexArray(vertexArray);
      for (const buffer of buffers) this.gl.deleteBuffer(buffer);
    }
  }

  /** No mipmaps: drivers build them differently, and the ray tracer must cut the same holes. */
  private upload({ width, height, data, wrap, nearest }: Texture): WebGLTexture {
    const { gl } = this;
    const wraps = { repeat: gl.REPEAT, clamp: gl.CLAMP_TO_EDGE, mirror: gl.MIRRORED_REPEAT };
    const handle = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, handle);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, data);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, nearest ? gl.NEAREST : gl.LINEAR);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, nearest ? gl.NEAREST : gl.LINEAR);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, wraps[wrap[0]]);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, wraps[wrap[1]]);
    return handle;
  }
}
