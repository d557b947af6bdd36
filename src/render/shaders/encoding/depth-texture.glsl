// The depth buffer is the map, so there is no colour to write.

vec4 encodeDepth(float depth) {
  return vec4(depth);
}

float decodeDepth(vec4 stored) {
  return stored.r;
}
