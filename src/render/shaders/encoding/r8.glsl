vec4 encodeDepth(float depth) {
  // Rounded here, because drivers round a colour differently.
  return vec4(round(depth * 255.0) / 255.0, 0.0, 0.0, 1.0);
}

float decodeDepth(vec4 stored) {
  return stored.r;
}
