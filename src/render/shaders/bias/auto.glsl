// A bias with no knob. Each texel is compared with the receiver's plane at the texel's centre (Dou et al. 2014,
// "Adaptive Depth Bias for Shadow Maps"), which leaves only rounding to allow for. That test fails where another
// surface meets the receiver within the texel: it gives acne in a lit corner and a leak at the foot of a wall.
// There the other surface's own plane is read from the map, and followed to the receiver.

// The share of a texel by which the rasteriser moves a vertex, and float32's error on a position.
uniform float u_snapError;
uniform float u_positionError;

// How much too near the map can read at a depth. An encoding whose error varies says so itself.
#ifndef DEPTH_ERROR
#define DEPTH_ERROR(depth) u_depthError
#endif

// A gap of up to this many times the receiver's own rise is the receiver, curling over itself.
const float CURL = 6.0;
// A surface this many times the rise away cannot reach the receiver within a texel.
const float FAR_GAP = 64.0;

float g_depthError;
float g_roundingMargin;
float g_texelDepth;
float g_texelRise;
float g_centreGap;
bool g_centreLit;

void moveReceiver(inout Receiver r) {}

// How far in front of the receiver's plane the stored surface is.
float gapAt(Receiver r, ivec2 texel) {
  float stored = mapDepth(texel);
  return stored < 1.0 ? planeDepth(r, texel) - stored : -1.0;
}

// How fast the gap grows away from the point, judged by those of a texel's two neighbours that also have a gap.
float gapSlope(float inner, float gap, float outer) {
  float innerRise = gap - inner;
  float outerRise = outer - gap;
  // The outer one is right in a corner of three surfaces too, unless it is so steep as to be a step to another.
  float gentler = clamp(innerRise, min(outerRise, 0.0), max(outerRise, 0.0));
  float ofBoth = abs(outerRise) < CURL * g_texelRise ? max(outerRise, gentler) : gentler;
  bool hasInner = inner > g_roundingMargin;
  bool hasOuter = outer > g_roundingMargin;
  float slope = hasInner ? (hasOuter ? ofBoth : innerRise) : (hasOuter ? outerRise : 0.0);
  return sign(slope) * max(abs(slope) - 2.0 * g_depthError, 0.0);
}

// How far rounding can move the stored depth of a surface with this slope.
float roundingAt(Receiver r, vec2 slope) {
  vec2 sidewaysInTexels = u_snapError + u_positionError / r.texelWorldSize;
  return g_depthError + 4e-7 + u_positionError * r.depthPerUnit + dot(abs(slope), sidewaysInTexels);
}

void prepareBias(Receiver r) {
  g_depthError = DEPTH_ERROR(r.mapPosition.z);
  g_texelDepth = max(r.texelWorldSize.x, r.texelWorldSize.y) * r.depthPerUnit;
  g_texelRise = abs(r.depthSlope.x) + abs(r.depthSlope.y) + g_texelDepth;
  g_roundingMargin = roundingAt(r, r.depthSlope);

  // 1. Find the surface that may shadow the point: in its own texel, else in the three others around it.
  vec2 point = r.mapPosition.xy * u_mapSize;
  ivec2 centre = ivec2(floor(point));
  ivec2 side = ivec2(step(0.5, fract(point))) * 2 - 1;
  ivec2 texel = centre;
  float gap = gapAt(r, centre);
  bool centreCovered = gap > g_roundingMargin;
  // Loops, and not ifs, because a software rasteriser can skip only the rounds of a loop.
  for (int i = centreCovered ? 4 : 1; i < 4; i++) {
    ivec2 neighbour = centre + side * ivec2(i & 1, i >> 1);
    float neighbourGap = gapAt(r, neighbour);
    bool better = neighbourGap > gap;
    texel = better ? neighbour : texel;
    gap = better ? neighbourGap : gap;
  }

  // 2. Follow that surface to the point.
  ivec2 away = ivec2(step(point, vec2(texel) + 0.5)) * 2 - 1;
  // The gaps at inner x, outer x, inner y and outer y, each shifted in from the right.
  vec4 around = vec4(-1.0);
  for (int i = gap > g_roundingMargin && gap < FAR_GAP * g_texelRise ? 0 : 4; i < 4; i++) {
    around = vec4(around.yzw, gapAt(r, texel + away * ivec2(1 - (i >> 1), (i >> 1)) * ((i & 1) * 2 - 1)));
  }
  vec2 slope = vec2(away) * vec2(gapSlope(around.x, gap, around.y), gapSlope(around.z, gap, around.w));
  g_centreGap = gap + dot(slope, point - vec2(texel) - 0.5);

  // 3. A neighbour counts only if it comes down to the receiver before the centre. Else it is a silhouette.
  vec2 toCentre = vec2(centre - texel);
  bool meetsReceiver = gap + dot(slope, toCentre) <= 2.0 * g_roundingMargin || gap < -CURL * dot(r.depthSlope, toCentre);

  // 4. A surface nearly parallel to the receiver may be its own curve, in facets too small for the map to show.
  // Around a facet that is itself only a few texels wide, so may a steep one.
  bool isFine = r.faceSize * r.depthPerUnit < 24.0 * g_texelDepth;
  float curveMargin = 0.25 * g_texelRise + min(g_depthError, g_texelRise);
  curveMargin = max(curveMargin - 0.5 * length(slope), isFine ? min(curveMargin, g_texelDepth) : 0.0);
  bool covered = min(gap - g_roundingMargin, g_centreGap - roundingAt(r, r.depthSlope - slope)) > curveMargin;
  g_centreLit = !(covered && (centreCovered || meetsReceiver));
}

float biasedTest(Receiver r, ivec2 texel) {
  // A surface within this cone around the receiver touches it, and a filter must not blur across the contact.
  vec2 offset = vec2(texel) + 0.5 - r.mapPosition.xy * u_mapSize;
  float rise = dot(r.depthSlope, offset);
  float contact = abs(rise) + 3.0 * length(offset) * g_texelDepth;
  float gap = gapAt(r, texel) - g_roundingMargin;
  bool lit = g_centreLit ? gap <= contact : gap <= 0.0 && g_centreGap > max(contact, -CURL * rise);
  return float(texel == texelAt(r.mapPosition.xy) ? g_centreLit : lit);
}

#ifdef MOMENTS
// For one test of all the texels within `reach`: the nearest that the receiver's plane comes over them.
float biasedDepth(Receiver r, float reach) {
  return r.mapPosition.z - g_roundingMargin - reach * (g_texelRise - 0.75 * g_texelDepth);
}
#endif
