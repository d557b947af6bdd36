// The textbook packing, kept with its flaw: it makes digits of n/256, and a channel stores n/255.

// The first digit reads too near only past the middle of the range, and less so towards the end.
#define DEPTH_ERROR(depth) (2e-5 + step(0.49, depth) * (1.004 - (depth)) / 255.0)

const vec4 DIGIT_WEIGHTS = vec4(1.0, 256.0, 65536.0, 16777216.0);

vec4 encodeDepth(float depth) {
  vec4 shifted = fract(min(depth, 0.9999999) * DIGIT_WEIGHTS);
  vec4 digits = shifted - vec4(shifted.gba, 0.0) / 256.0;
  // The rounding that the target would do, done here so that all drivers agree on a half.
  return floor(digits * 255.0 + 0.5) / 255.0;
}

float decodeDepth(vec4 stored) {
  return min(dot(stored, 1.0 / DIGIT_WEIGHTS), 1.0);
}
