// Stands between the user's code and the raw sampler: to note where it reads, as mapDepth does, and to show it one
// cascade as if that were the whole texture. raw-reads/end.glsl undoes it.

#ifdef CASCADES

ivec2 notedTexel(ivec2 texel, ivec2 offset) {
  noteRead(texel + offset);
  return g_faceCorner + clamp(texel + offset, 0, int(u_mapSize) - 1) - offset;
}

vec2 notedUv(vec2 uv, ivec2 offset) {
  return (vec2(notedTexel(texelAt(uv), offset)) + 0.5) / vec2(textureSize(u_shadowMap, 0));
}

#define textureSize(map, lod) ivec2(u_mapSize)

#else

ivec2 notedTexel(ivec2 texel, ivec2 offset) {
  noteRead(texel + offset - g_faceCorner);
  return texel;
}

vec2 notedUv(vec2 uv, ivec2 offset) {
  notedTexel(ivec2(floor(uv * vec2(textureSize(u_shadowMap, 0)))), offset);
  return uv;
}

#endif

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
