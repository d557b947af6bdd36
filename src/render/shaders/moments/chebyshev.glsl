// What the moment filters share. Each defines these two functions, of linear depths in -1..1.

vec4 momentsOf(float depth);
float visibility(vec4 moments, float depth);

// The most light that a mean and a mean square allow at a depth (the one-sided Chebyshev inequality).
float upperBound(vec2 moments, float depth, float leastVariance) {
  float variance = max(moments.y - moments.x * moments.x, leastVariance);
  float behind = max(depth - moments.x, 0.0);
  return variance / (variance + behind * behind);
}
