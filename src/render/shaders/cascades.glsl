// Chooses among a sun's maps by a point's distance along the camera's axis.

uniform vec4 u_cameraPlane;
uniform ivec2 u_cascadeCorners[CASCADES];
uniform vec3 u_cascadeOrigins[CASCADES];
// Width, height, near and far.
uniform vec4 u_cascadeExtents[CASCADES];
// Where each starts to fade, and where it ends.
uniform vec2 u_cascadeReach[CASCADES];
// The share of a map, at each side, that is kept for the filter's taps.
uniform float u_mapBorder;

void chooseCascade(int cascade) {
  int index = min(cascade, CASCADES - 1);
  g_faceCorner = u_cascadeCorners[index];
  u_mapOrigin = u_cascadeOrigins[index];
  u_mapExtent = u_cascadeExtents[index].xy;
  u_near = u_cascadeExtents[index].z;
  u_far = u_cascadeExtents[index].w;
}

// Chooses the point's cascade and returns its number: CASCADES past the last. `fade` is the share that the next has.
int findCascade(vec3 position, out float fade) {
  float distance = dot(u_cameraPlane, vec4(position, 1.0));
  int cascade = 0;
  for (int i = 0; i < CASCADES; i++) cascade += int(distance > u_cascadeReach[i].y);
  vec2 reach = u_cascadeReach[min(cascade, CASCADES - 1)];
  fade = clamp((distance - reach.x) / max(reach.y - reach.x, 1e-20), 0.0, 1.0);
  chooseCascade(cascade);
  return cascade;
}

// A map ends close around its points. One that a bias has moved into the border slides back along its plane.
void keepInsideMap(inout Receiver r, Receiver unmoved) {
  projectReceiver(unmoved);
  vec2 own = unmoved.mapPosition.xy;
  vec2 back = clamp(r.mapPosition.xy, min(own, u_mapBorder), max(own, 1.0 - u_mapBorder)) - r.mapPosition.xy;
  float deeper = dot(r.depthSlope, back) * u_mapSize;
  r.mapPosition += vec3(back, deeper);
  r.lightDistance += deeper / r.depthPerUnit;
}
