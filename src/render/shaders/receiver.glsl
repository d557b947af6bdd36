// Finds where a point falls in the shadow map.

uniform vec3 u_lightPosition;
uniform vec3 u_lightRight;
uniform vec3 u_lightUp;
uniform vec3 u_lightForward;
// For a sun: the corner of the map on the near plane. Otherwise the light's position.
PER_MAP vec3 u_mapOrigin;
// In world units; for a perspective light, at a distance of one.
PER_MAP vec2 u_mapExtent;

// `face` is the triangle's normal and its size. A `normal` of zero is that of a mesh with none.
Receiver makeReceiver(vec3 position, vec3 normal, vec4 face, bool isFront, bool facetNormals) {
  Receiver r;
  r.position = position;
  r.faceNormal = isFront ? face.xyz : -face.xyz;
  r.faceSize = face.w;
  r.vertexNormal = facetNormals && normal == vec3(0.0) ? face.xyz : normal;
  r.normal = dot(normal, normal) > 1e-8 ? normalize(normal) : face.xyz;
  // By the face, not the winding: some files wind one way and point their normals the other.
  r.normal *= dot(r.normal, r.faceNormal) < 0.0 ? -1.0 : 1.0;
  r.toLight = PERSPECTIVE ? normalize(u_lightPosition - position) : -u_lightForward;
  return r;
}

bool surfaceFacesLight(Receiver r) {
#ifdef KEPT_POINTS
  return true;
#else
  return dot(r.faceNormal, r.toLight) > FACING_COSINE;
#endif
}

// The axes of the face that covers a point. A point light's follow lookBasis in scene/frustum.ts.
mat3 chooseFace(vec3 fromLight) {
#ifdef POINT_LIGHT
  vec3 size = abs(fromLight);
  int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  vec3 forward = vec3(equal(ivec3(axis), ivec3(0, 1, 2))) * sign(fromLight);
  vec3 up = axis == 1 ? vec3(0.0, 0.0, forward.y) : vec3(0.0, 1.0, 0.0);
  int face = axis * 2 + int(forward.x + forward.y + forward.z < 0.0);
  g_faceCorner = ivec2(face % 3, 1 - face / 3) * int(u_mapSize);
  return mat3(cross(forward, up), up, forward);
#else
  return mat3(u_lightRight, u_lightUp, u_lightForward);
#endif
}

// Fills in all that follows from the receiver's position and face normal.
void projectReceiver(inout Receiver r) {
  mat3 axes = chooseFace(r.position - u_mapOrigin);
  vec3 local = (r.position - u_mapOrigin) * axes;
  vec3 normal = r.faceNormal * axes;
  float range = u_far - u_near;
  if (PERSPECTIVE) {
    float curve = u_near * u_far / range;
    r.lightDistance = local.z;
    r.mapPosition = vec3(local.xy / (local.z * u_mapExtent) + 0.5, (local.z - u_near) / local.z * (u_far / range));
    r.texelWorldSize = u_mapExtent * local.z / u_mapSize;
    r.depthPerUnit = curve / local.z / local.z;
    // The reciprocal of the distance, and so the stored depth, is linear across a plane.
    r.depthSlope = -curve * normal.xy / dot(normal, local) * u_mapExtent / u_mapSize;
  } else {
    r.lightDistance = local.z + u_near;
    r.mapPosition = local / vec3(u_mapExtent, range);
    r.texelWorldSize = u_mapExtent / u_mapSize;
    r.depthPerUnit = 1.0 / range;
    r.depthSlope = -normal.xy / normal.z * r.texelWorldSize / range;
  }
}

bool isInsideMap(Receiver r) {
  // Behind a spot the division by distance mirrors the map; the test on distance rules that out.
  return r.lightDistance >= u_near && r.lightDistance <= u_far && r.mapPosition.xy == clamp(r.mapPosition.xy, 0.0, 1.0);
}
