// The factor, and the units already times the format's step.
uniform vec2 u_polygonOffset;
out vec4 o_stored;

void main() {
  float depth = gl_FragCoord.z;
#ifdef POLYGON_OFFSET
  // glPolygonOffset's formula. The real one does not reach a colour target, and its unit differs between drivers.
  depth += u_polygonOffset.x * max(abs(dFdx(depth)), abs(dFdy(depth))) + u_polygonOffset.y;
  depth = clamp(depth, 0.0, 1.0);
  gl_FragDepth = depth;
#endif
  surfaceTexture();
  o_stored = encodeDepth(depth);
}
