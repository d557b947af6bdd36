// One direction of a box blur. The first turns depths into moments. No tap leaves its own face of the map.

uniform highp sampler2D u_moments;
uniform int u_filter_size;
out vec4 o_moments;

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy);
  g_faceCorner = texel / int(u_mapSize) * int(u_mapSize);
  texel -= g_faceCorner;
  vec4 sum = vec4(0.0);
  for (int i = -u_filter_size / 2; i <= u_filter_size / 2; i++) {
#ifdef FIRST
    sum += momentsOf(2.0 * linearDepth(mapDepth(texel + ivec2(i, 0))) - 1.0);
#else
    sum += texelFetch(u_moments, g_faceCorner + clamp(texel + ivec2(0, i), 0, int(u_mapSize) - 1), 0);
#endif
  }
  o_moments = sum / float(u_filter_size);
}
