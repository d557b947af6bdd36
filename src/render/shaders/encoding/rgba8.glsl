// Depth as a 32-bit fixed-point number, one byte a channel, the highest in red.

vec4 encodeDepth(float depth) {
  uint fixedPoint = depth >= 1.0 ? 0xffffffffu : uint(depth * 4294967296.0);
  return vec4((uvec4(fixedPoint) >> uvec4(24, 16, 8, 0)) & 255u) / 255.0;
}

float decodeDepth(vec4 stored) {
  vec4 bytes = round(stored * 255.0);
  return (bytes.r * 256.0 + bytes.g) / 65536.0 + (bytes.b * 256.0 + bytes.a) / 4294967296.0;
}
