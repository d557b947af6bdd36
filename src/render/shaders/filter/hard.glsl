float shadowTest(Receiver r) {
  return biasedTest(r, texelAt(r.mapPosition.xy));
}
