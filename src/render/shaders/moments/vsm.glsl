// Variance shadow maps (Donnelly and Lauritzen 2006).

vec4 momentsOf(float depth) {
  return vec4(depth, depth * depth, 0.0, 0.0);
}

float visibility(vec4 moments, float depth) {
  return upperBound(moments.xy, depth, 2e-7);
}
