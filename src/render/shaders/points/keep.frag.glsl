// Writes the bits of what makeReceiver is given, a layer at a time: headless-gl has only one colour target.

uniform int u_layer;
out uvec4 o_words;

void main() {
  surfaceTexture();
  Receiver r = drawnReceiver();
  // Zero is no point. Otherwise: the pixel's x and y in 13 bits each, three flags, and a one.
  uvec2 pixel = uvec2(gl_FragCoord.xy);
  uint flags = uint(gl_FrontFacing) | uint(v_normal == vec3(0.0)) << 1 | uint(u_receiveShadow) << 2 | 8u;
  uint label = surfaceFacesLight(r) ? pixel.x | pixel.y << 13 | flags << 26 : 0u;
  o_words = u_layer == 0 ? uvec4(floatBitsToUint(v_position), label) : floatBitsToUint(u_layer == 1 ? v_face : r.vertexNormal.xyzz);
}
