#undef texture
#undef textureLod
#undef textureOffset
#undef texelFetch
#undef texelFetchOffset
#undef textureSize
