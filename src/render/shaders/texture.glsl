in vec2 v_uv;
uniform sampler2D u_texture;
uniform float u_alphaCutoff;

// The texture's colour. Where a cut-out has no surface, the fragment is dropped.
vec3 surfaceTexture() {
#ifdef TEXTURED
  vec4 texel = textureLod(u_texture, v_uv, 0.0);
#ifdef CUT_OUT
  if (texel.a < u_alphaCutoff) discard;
#endif
  return texel.rgb;
#else
  return vec3(1.0);
#endif
}
