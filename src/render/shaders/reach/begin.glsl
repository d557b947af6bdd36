// Has the user's code note where it reads the raw sampler, as mapDepth does. reach/end.glsl undoes it.

ivec2 notedTexel(ivec2 texel, ivec2 offset) {
  noteRead(texel + offset - g_faceCorner);
  return texel;
}

vec2 notedUv(vec2 uv, ivec2 offset) {
  notedTexel(ivec2(floor(uv * vec2(textureSize(u_shadowMap, 0)))), offset);
  return uv;
}

vec4 notedTexture(sampler2D map, vec2 uv) {
  return texture(map, notedUv(uv, ivec2(0)));
}

vec4 notedTexture(sampler2D map, vec2 uv, float bias) {
  return notedTexture(map, uv);
}

#define texture notedTexture
#define textureLod(map, uv, lod) textureLod(map, notedUv(uv, ivec2(0)), lod)
#define textureOffset(map, uv, offset) textureOffset(map, notedUv(uv, offset), offset)
#define texelFetch(map, texel, lod) texelFetch(map, notedTexel(texel, ivec2(0)), lod)
#define texelFetchOffset(map, texel, lod, offset) texelFetchOffset(map, notedTexel(texel, offset), lod, offset)
