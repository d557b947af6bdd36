// A Poisson-disk filter: twelve taps, no two of them close, each through the scene's own bias.

uniform float radius; // In texels.

const vec2 DISK[12] = vec2[](
  vec2(-0.08, 0.21), vec2(0.41, -0.12), vec2(-0.17, -0.36), vec2(-0.61, 0.02),
  vec2(0.38, 0.47), vec2(-0.10, 0.83), vec2(0.91, 0.19), vec2(0.29, -0.71),
  vec2(-0.33, -0.89), vec2(-0.78, -0.49), vec2(-0.66, 0.60), vec2(0.80, -0.52)
);

float shadowTest(Receiver r) {
  float lit = 0.0;
  for (int i = 0; i < 12; i++) {
    lit += biasedTest(r, texelAt(r.mapPosition.xy + DISK[i] * radius / u_mapSize));
  }
  return lit / 12.0;
}
