// Copies the shadow map to a colour target, the only kind that can be read back. Rows come out top first.

ivec2 flippedPixel() {
  return ivec2(gl_FragCoord.x, float(textureSize(u_shadowMap, 0).y) - gl_FragCoord.y);
}

#if defined(INSET)

in vec2 v_screen;
out vec4 o_grey;

void main() {
  o_grey = vec4(vec3(linearDepth(decodeStored(textureLod(u_shadowMap, v_screen, 0.0)))), 1.0);
}

#elif defined(RAW)

out vec4 o_bytes;

vec4 bytesOf(uint word) {
  return vec4((uvec4(word) >> uvec4(24, 16, 8, 0)) & 255u) / 255.0;
}

void main() {
  vec4 stored = texelFetch(u_shadowMap, flippedPixel(), 0);
  o_bytes = RAW;
}

#else

// Eight 16-bit texels a pixel, as the bytes of a PNG row. Fewer pixels make a software rasteriser faster.
out uvec4 o_words;

uint levelAt(ivec2 texel, int step) {
  // Here Mesa does this faster than texelFetch.
  vec2 uv = (vec2(texel + ivec2(step, 0)) + 0.5) * (1.0 / vec2(textureSize(u_shadowMap, 0)));
  return uint(clamp(linearDepth(decodeStored(textureLod(u_shadowMap, uv, 0.0))), 0.0, 1.0) * 65535.0 + 0.5);
}

void main() {
  ivec2 first = flippedPixel() * ivec2(8, 1);
  uvec4 even = uvec4(levelAt(first, 0), levelAt(first, 2), levelAt(first, 4), levelAt(first, 6));
  uvec4 odd = uvec4(levelAt(first, 1), levelAt(first, 3), levelAt(first, 5), levelAt(first, 7));
  uvec4 pairs = even | odd << 16;
  o_words = (pairs & 0x00ff00ffu) << 8 | pairs >> 8 & 0x00ff00ffu;
}

#endif
