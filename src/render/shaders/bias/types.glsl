struct Bias {
  // Taken off the receiver's 0..1 depth.
  float depth;
  // Added to the receiver's position.
  vec3 offset;
  bool followsPlane;
};
