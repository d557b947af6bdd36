// Exponential variance shadow maps (Lauritzen and McCool 2008): two warps of the depth, and the darker of their bounds.

// The first is as steep as float32 allows.
const vec2 EXPONENTS = vec2(40.0, -10.0);

vec2 warp(float depth) {
  return sign(EXPONENTS) * exp(EXPONENTS * depth);
}

vec4 momentsOf(float depth) {
  vec2 warped = warp(depth);
  return vec4(warped, warped * warped).xzyw;
}

float visibility(vec4 moments, float depth) {
  // Divided by the receiver's own warp, so that nothing overflows or vanishes.
  vec2 size = abs(warp(depth));
  vec4 near = moments / size.xxyy / vec4(1.0, size.x, 1.0, size.y);
  near = clamp(near, -1e15, 1e30);
  return min(upperBound(vec2(min(near.x, 1e15), near.y), 1.0, 1e-5), upperBound(near.zw, -1.0, 1e-6));
}
