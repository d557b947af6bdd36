// The point of a mesh that is being drawn.

in vec3 v_position;
in vec3 v_normal;
flat in vec4 v_face;
uniform bool u_facetNormals;
uniform bool u_receiveShadow;

Receiver drawnReceiver() {
  return makeReceiver(v_position, v_normal, v_face, gl_FrontFacing, u_facetNormals);
}
