// Percentage-closer soft shadows (Fernando 2005): find how far away the casters are, and filter over the penumbra
// that the light's size gives them.

// A sun's angular radius, as a tangent; or a lamp's radius.
uniform float u_lightSize;

const int SEARCH_TAPS = 48;
const int FILTER_TAPS = 96;

// How far to each side, at the receiver, a caster this far in front of it can hide some of the light.
float penumbraOf(Receiver r, float gap) {
  return PERSPECTIVE ? u_lightSize * gap / max(r.lightDistance - gap, 1e-3 * gap) : u_lightSize * gap;
}

// Vogel's sunflower spiral, whose steps are the golden angle.
vec2 turned(vec2 way) {
  return mat2(-0.737368878, 0.675490294, -0.675490294, -0.737368878) * way;
}

// The penumbra's radius in world units: 0 where no caster is in reach.
float findPenumbra(Receiver r, vec2 point) {
  float texel = max(r.texelWorldSize.x, r.texelWorldSize.y);
  float reach = min(penumbraOf(r, r.lightDistance - u_near), 0.25 * u_mapSize * texel);
  float sum = 0.0;
  float weights = 0.0;
  vec2 way = vec2(1.0, 0.0);
  for (int i = 0; i < SEARCH_TAPS; i++, way = turned(way)) {
    // Crowded towards the middle, where the small penumbrae of near casters are.
    float share = float(i) / float(SEARCH_TAPS - 1);
    float apart = reach * share * sqrt(share);
    ivec2 tap = ivec2(floor(point + way * apart / r.texelWorldSize));
    float radius = penumbraOf(r, max(r.lightDistance - depthToDistance(mapDepth(tap)), 0.0));
    // Only a caster that lies across the light's disc counts, and by how much of the disc the tap stands for.
    float weight = (1.0 - biasedTest(r, tap)) * float(apart <= 1.2 * radius + texel) * (share + 0.02) / pow(radius + texel, 2.0);
    sum += weight * radius;
    weights += weight;
  }
  return weights > 0.0 ? sum / weights : 0.0;
}

float shadowTest(Receiver r) {
  vec2 point = r.mapPosition.xy * u_mapSize;
  vec2 radius = findPenumbra(r, point) / r.texelWorldSize;
  int taps = max(radius.x, radius.y) > 0.5 ? FILTER_TAPS : 8;
  // Half a texel at the least, which smooths the texels' steps.
  radius = clamp(radius, 0.5, 0.25 * u_mapSize);
  float lit = 0.0;
  vec2 way = vec2(1.0, 0.0);
  for (int i = 0; i < taps; i++, way = turned(way)) {
    lit += biasedTest(r, ivec2(floor(point + way * radius * sqrt((float(i) + 0.5) / float(taps)))));
  }
  return lit / float(taps);
}
