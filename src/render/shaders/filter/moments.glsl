// Reads the blurred moments around the point, and asks the filter's own shader how much light they allow.

uniform highp sampler2D u_moments;
uniform int u_filter_size;
uniform float u_filter_bleed;

vec4 momentsAt(ivec2 texel) {
  return texelFetch(u_moments, g_faceCorner + clamp(texel, 0, int(u_mapSize) - 1), 0);
}

float shadowTest(Receiver r) {
  vec2 point = r.mapPosition.xy * u_mapSize - 0.5;
  ivec2 low = ivec2(floor(point));
  vec2 share = fract(point);
  vec4 moments = mix(
    mix(momentsAt(low), momentsAt(low + ivec2(1, 0)), share.x),
    mix(momentsAt(low + ivec2(0, 1)), momentsAt(low + ivec2(1, 1)), share.x),
    share.y
  );
  float depth = linearDepth(clamp(biasedDepth(r, float(u_filter_size / 2 + 1)), 0.0, 1.0));
  float lit = visibility(moments, 2.0 * depth - 1.0);
  float cut = min(u_filter_bleed, 0.99);
  return (lit - cut) / (1.0 - cut);
}
