// Percentage-closer soft shadows (Fernando 2005) for a sun: sharp at contact, softer as the caster gets further away.

uniform float sunAngle; // The sun's apparent diameter, in degrees.
uniform float maxGap;   // The farthest caster to look for, in world units.

const int TAPS = 48;

// Tap i of an even spiral, as a texel within `radius` world units of the receiver.
ivec2 tap(Receiver r, int i, float radius) {
  float angle = float(i) * 2.39996;
  vec2 offset = vec2(cos(angle), sin(angle)) * sqrt(float(i) / float(TAPS)) * radius;
  return texelAt(r.mapPosition.xy + offset / r.texelWorldSize / u_mapSize);
}

float shadowTest(Receiver r) {
  float spread = tan(radians(sunAngle) / 2.0);

  // 1. Find how far away the casters are, on average.
  float casters = 0.0;
  float gaps = 0.0;
  for (int i = 0; i < TAPS; i++) {
    ivec2 texel = tap(r, i, maxGap * spread);
    float blocked = 1.0 - biasedTest(r, texel);
    casters += blocked;
    gaps += blocked * (depthToDistance(planeDepth(r, texel)) - depthToDistance(mapDepth(texel)));
  }
  if (casters == 0.0) return 1.0;

  // 2. Filter over the penumbra that casters so far away would make.
  float lit = 0.0;
  for (int i = 0; i < TAPS; i++) lit += biasedTest(r, tap(r, i, gaps / casters * spread));
  return lit / float(TAPS);
}
