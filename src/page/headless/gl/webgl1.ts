// WebGL1 on the binding's WebGL2 context, which takes its shaders and nearly all of its calls as they are.
import type { Method } from "./context.js";
import { GL, type PageContext } from "./context.js";
import { sizeOf } from "./textures.js";

/** The methods that WebGL2 added. Pages tell the two apart by them. */
const WEBGL2_METHOD =
  /Query|Sampler|^samplerParameter|Sync|TransformFeedback|^transformFeedback|VertexArray$|Instanced|Divisor|3D$|^texStorage|^clearBuffer|^invalidate|UniformBlock|^uniformBlock|^uniform\dui|^uniformMatrix\dx|^vertexAttribI|^bindBuffer(Base|Range)|^(blitFramebuffer|copyBufferSubData|drawBuffers|drawRangeElements|framebufferTextureLayer|getActiveUniforms|getBufferSubData|getFragDataLocation|getIndexedParameter|getInternalformatParameter|getUniformIndices|readBuffer|renderbufferStorageMultisample)$/;

const HALF_FLOAT_OES = 0x8d61;
const SRGB_FORMATS = { SRGB_EXT: 0x8c40, SRGB_ALPHA_EXT: 0x8c42, SRGB8_ALPHA8_EXT: 0x8c43 };
const numbered = (prefix: string, first: number) =>
  Object.fromEntries(Array.from({ length: 16 }, (_, index) => [`${prefix}${index}_WEBGL`, first + index]));

/**
 * WebGL1's extensions that any browser has: their constants, and the WebGL2 method behind each of theirs. All are
 * offered, so that a page takes the path that it would there. One that we lack stops the page only once it is used.
 */
const EXTENSIONS: Record<string, Record<string, number | string>> = {
  ANGLE_instanced_arrays: {
    VERTEX_ATTRIB_ARRAY_DIVISOR_ANGLE: 0x88fe,
    drawArraysInstancedANGLE: "drawArraysInstanced",
    drawElementsInstancedANGLE: "drawElementsInstanced",
    vertexAttribDivisorANGLE: "vertexAttribDivisor",
  },
  OES_vertex_array_object: {
    VERTEX_ARRAY_BINDING_OES: 0x85b5,
    createVertexArrayOES: "createVertexArray",
    deleteVertexArrayOES: "deleteVertexArray",
    isVertexArrayOES: "isVertexArray",
    bindVertexArrayOES: "bindVertexArray",
  },
  WEBGL_draw_buffers: {
    ...numbered("COLOR_ATTACHMENT", 0x8ce0),
    ...numbered("DRAW_BUFFER", 0x8825),
    MAX_COLOR_ATTACHMENTS_WEBGL: 0x8cdf,
    MAX_DRAW_BUFFERS_WEBGL: 0x8824,
    drawBuffersWEBGL: "drawBuffers",
  },
  EXT_blend_minmax: { MIN_EXT: 0x8007, MAX_EXT: 0x8008 },
  EXT_frag_depth: {},
  EXT_shader_texture_lod: {},
  EXT_sRGB: SRGB_FORMATS,
  OES_element_index_uint: {},
  OES_fbo_render_mipmap: {},
  OES_standard_derivatives: { FRAGMENT_SHADER_DERIVATIVE_HINT_OES: 0x8b8b },
  OES_texture_float: {},
  OES_texture_half_float: { HALF_FLOAT_OES },
  OES_texture_half_float_linear: {},
  WEBGL_color_buffer_float: { RGBA32F_EXT: 0x8814 },
  WEBGL_depth_texture: { UNSIGNED_INT_24_8_WEBGL: 0x84fa },
};

const isPowerOfTwo = (side: number) => (side & (side - 1)) === 0;

/** WebGL1's methods, from WebGL2's. */
export function webGl1Methods(all: Record<string, Method>): Record<string, Method> {
  const call = (page: PageContext, name: string, ...args: unknown[]) => all[name](page, ...(args as never[]));
  const supported = (page: PageContext) => [
    ...(call(page, "getSupportedExtensions") as string[]).filter((name) => name !== "EXT_color_buffer_float"),
    ...Object.keys(EXTENSIONS),
  ];
  const makeExtension = (page: PageContext, name: string) =>
    Object.fromEntries(
      Object.entries(EXTENSIONS[name]).map(([key, value]) => [
        key,
        typeof value === "number" ? value : (...args: unknown[]) => call(page, value, ...args),
      ]),
    );

  return {
    ...Object.fromEntries(Object.entries(all).filter(([name]) => !WEBGL2_METHOD.test(name))),
    getSupportedExtensions: supported,
    getExtension(page, wanted: string) {
      const name = supported(page).find((each) => each.toLowerCase() === wanted.toLowerCase());
      if (!name || !(name in EXTENSIONS)) return name ? call(page, "getExtension", name) : null;
      if (!page.extensions.has(name)) page.extensions.set(name, makeExtension(page, name));
      return page.extensions.get(name);
    },
    shaderSource(page, shader: object, source: string) {
      const extension = /^\s*#\s*extension\s+GL_(\w+)/m.exec(source)?.[1];
      if (extension) page.lacks(`WebGL1's ${extension}`);
      // It would compile here, and in no browser.
      if (/^\s*#version 300/.test(source)) page.lacks("WebGL1's check of a shader's version");
      call(page, "shaderSource", shader, source);
    },
    texImage2D(page, ...args: number[]) {
      const [format, type] = args.slice(args.length === 6 ? 3 : 6);
      if (format === GL.DEPTH_COMPONENT || format === GL.DEPTH_STENCIL) page.lacks("WebGL1's WEBGL_depth_texture");
      if (type === GL.FLOAT || type === HALF_FLOAT_OES) page.lacks("WebGL1's float textures");
      if (Object.values(SRGB_FORMATS).includes(format)) page.lacks("WebGL1's EXT_sRGB");
      call(page, "texImage2D", ...args);
      if (args[0] !== GL.TEXTURE_2D || args[1] !== 0) return;
      const sides = args.length === 6 ? sizeOf(args[5]) : args.slice(3, 5);
      const texture = page.native.getParameter(GL.TEXTURE_BINDING_2D) as number;
      page.oddTextures[sides.every(isPowerOfTwo) ? "delete" : "add"](texture);
    },
    drawArrays: drawing(all.drawArrays),
    drawElements: drawing(all.drawElements),
  };
}

/** The units that are looked at before a draw: all that WebGL1 promises. */
const UNITS = 8;

/** In WebGL1 a texture whose sides are no powers of two is black if it repeats or has mipmaps. Here it would show. */
function drawing(draw: Method): Method {
  return (page, ...args) => {
    const { native, oddTextures } = page;
    if (oddTextures.size === 0) return draw(page, ...args);
    const active = native.getParameter(GL.ACTIVE_TEXTURE);
    const ask = (name: number) => native.getTexParameter(GL.TEXTURE_2D, name);
    for (let unit = 0; unit < UNITS; unit++) {
      native.activeTexture(GL.TEXTURE0 + unit);
      if (!oddTextures.has(native.getParameter(GL.TEXTURE_BINDING_2D) as number)) continue;
      const isClamped = [GL.TEXTURE_WRAP_S, GL.TEXTURE_WRAP_T].every((name) => ask(name) === GL.CLAMP_TO_EDGE);
      const filter = ask(GL.TEXTURE_MIN_FILTER);
      if (!isClamped || (filter !== GL.NEAREST && filter !== GL.LINEAR))
        page.lacks("WebGL1's rules for textures whose sides are no powers of two");
    }
    native.activeTexture(active);
    return draw(page, ...args);
  };
}
