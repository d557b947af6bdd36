// What a page with its own engine tells shadowgl. These types are public.

/** Each is 16 numbers by columns, as gl-matrix has them, for GL's clip space. */
export interface HandedView {
  /** From the world to the eye. */
  view: ArrayLike<number>;
  projection: ArrayLike<number>;
}

export interface HandedMesh {
  name?: string;
  /** x, y and z of each vertex. */
  positions: ArrayLike<number>;
  /** Three for each triangle. Left out, each three vertices in turn are one. */
  indices?: ArrayLike<number>;
  /** From the mesh to the world. Default: the identity. */
  matrix?: ArrayLike<number>;
  /** Both default to true. */
  castShadow?: boolean;
  receiveShadow?: boolean;
}

export interface HandedScene {
  camera: HandedView;
  /** An orthographic projection makes it a sun, and a perspective one a spot. `mapSize` is in texels a side. */
  light: HandedView & { mapSize: number };
  meshes: readonly HandedMesh[];
}

/** The argument of `window.shadowgl?.attach`. */
export interface HandOver {
  /** The canvas that `draw` draws on. */
  canvas: { width: number; height: number };
  /** The scene as `draw` would now draw it. */
  scene(): HandedScene;
  /** Draws the shadow map and the frame again, and moves nothing. With `mask`, red is the shadow term alone: 1 is lit. */
  draw(options: { mask: boolean }): void;
  /** Numbers that `draw` reads, which `engine.NAME` overrides. */
  settings?: object;
}

declare global {
  interface Window {
    /** It exists only under shadowgl. */
    shadowgl?: { attach(handOver: HandOver): void };
  }
}
