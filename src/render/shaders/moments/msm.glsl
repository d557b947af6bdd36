// Moment shadow maps (Peters and Klein 2015): the least shadow that four powers of the depth allow.

vec4 momentsOf(float depth) {
  float square = depth * depth;
  return vec4(depth, square, square * depth, square * square);
}

float visibility(vec4 moments, float depth) {
  // A trace of a wide distribution keeps the Hankel matrix positive definite in float32.
  vec4 m = mix(moments, vec4(0.0, 0.375, 0.0, 0.375), 3e-6);
  // Solve it against the powers of the depth, by its LDL decomposition.
  float variance = m.y - m.x * m.x;
  float skew = (m.z - m.x * m.y) / variance;
  float rest = m.w - m.y * m.y - skew * skew * variance;
  float first = depth - m.x;
  float a = (depth * depth - m.y - skew * first) / rest;
  float b = first / variance - skew * a;
  float c = 1.0 - b * m.x - a * m.y;
  // The roots are the two other depths of the three that these moments could come from.
  float middle = -0.5 * b / a;
  float apart = sqrt(max(middle * middle - c / a, 0.0));
  float low = middle - apart;
  float high = middle + apart;
  if (depth <= low) return 1.0;
  if (depth <= high) return 1.0 - (m.y - m.x * (depth + high) + depth * high) / ((high - low) * (depth - low));
  return (m.y - m.x * (low + high) + low * high) / ((depth - low) * (depth - high));
}
