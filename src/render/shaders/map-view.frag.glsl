// Copies the shadow map to a colour target, the only kind that can be read back. Rows come out top first.

in vec2 v_screen;
out vec4 o_bytes;

vec4 bytesOf(uint word) {
  return vec4((uvec4(word) >> uvec4(24, 16, 8, 0)) & 255u) / 255.0;
}

uint levelAt(ivec2 texel) {
  return uint(clamp(linearDepth(decodeTexel(texel)), 0.0, 1.0) * 65535.0 + 0.5);
}

void main() {
  ivec2 size = textureSize(u_shadowMap, 0);
  ivec2 pixel = ivec2(gl_FragCoord.x, size.y - 1 - int(gl_FragCoord.y));
#if defined(INSET)
  o_bytes = vec4(vec3(linearDepth(decodeTexel(ivec2(v_screen * vec2(size))))), 1.0);
#elif defined(RAW)
  vec4 stored = texelFetch(u_shadowMap, pixel, 0);
  o_bytes = RAW;
#else
  // Two 16-bit texels a pixel: the bytes of a PNG row.
  uint left = levelAt(ivec2(pixel.x * 2, pixel.y));
  uint right = levelAt(ivec2(min(pixel.x * 2 + 1, size.x - 1), pixel.y));
  o_bytes = bytesOf(left << 16 | right);
#endif
}
