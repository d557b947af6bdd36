// Percentage-closer filtering (Reeves et al. 1987): the mean of the tests in a square of texels.
uniform int u_filter_size;

float shadowTest(Receiver r) {
  ivec2 corner = texelAt(r.mapPosition.xy) - u_filter_size / 2;
  float lit = 0.0;
  for (int y = 0; y < u_filter_size; y++) {
    for (int x = 0; x < u_filter_size; x++) lit += biasedTest(r, corner + ivec2(x, y));
  }
  return lit / float(u_filter_size * u_filter_size);
}
