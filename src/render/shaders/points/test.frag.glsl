// The mask at points that points/keep.frag wrote, whose three layers now lie one above another.

uniform highp usampler2D u_points;
uniform int u_rows;
out vec4 o_mask;

uvec4 layer(int index) {
  return texelFetch(u_points, ivec2(gl_FragCoord.xy) + ivec2(0, index * u_rows), 0);
}

void main() {
  uvec4 first = layer(0);
  bvec3 flags = bvec3(first.www >> uvec3(26, 27, 28) & 1u);
  g_pixel = vec2(first.ww >> uvec2(0, 13) & 8191u) + 0.5;
  // Stored ready-made, so that the compiler can drop the layer of faces when the bias has no use for it.
  vec3 vertexNormal = uintBitsToFloat(layer(2).xyz);
  Receiver surface = makeReceiver(uintBitsToFloat(first.xyz), flags.y ? vec3(0.0) : vertexNormal, uintBitsToFloat(layer(1)), flags.x, false);
  surface.vertexNormal = vertexNormal;
  float fade = 0.0;
  int cascade = findCascade(surface.position, fade);
  o_mask = vec4(maskAt(surface, flags.z, cascade, fade));
}
