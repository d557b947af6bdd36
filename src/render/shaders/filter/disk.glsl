// Five bilinear taps on Vogel's sunflower spiral, turned by a different angle at each pixel.
uniform float u_filter_radius;

// What a hardware shadow sampler does: test four texels, then blend the results.
float bilinearTest(Receiver r, vec2 point) {
  ivec2 low = ivec2(floor(point - 0.5));
  vec2 share = fract(point - 0.5);
  return mix(
    mix(biasedTest(r, low), biasedTest(r, low + ivec2(1, 0)), share.x),
    mix(biasedTest(r, low + ivec2(0, 1)), biasedTest(r, low + ivec2(1, 1)), share.x),
    share.y
  );
}

float shadowTest(Receiver r) {
  // In turns. The start is Jimenez's interleaved gradient noise, and each step is the golden angle.
  float turn = fract(52.9829189 * fract(0.06711056 * g_pixel.x + 0.00583715 * g_pixel.y));
  float lit = 0.0;
  for (float area = 0.1; area < 1.0; area += 0.2, turn += 0.381966011) {
    vec2 way = vec2(cos(turn * 6.283185307), sin(turn * 6.283185307));
    lit += bilinearTest(r, r.mapPosition.xy * u_mapSize + way * sqrt(area) * u_filter_radius);
  }
  return lit / 5.0;
}
