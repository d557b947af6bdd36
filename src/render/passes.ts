import { scale } from "../math.js";
import { gridOf, sceneToClip } from "../scene/frustum.js";
import { isCutOut, type Scene, type Shadow } from "../scene/types.js";
import type { Program, Uniforms } from "./program.js";
import type { Resources } from "./resources.js";
import { UNIT } from "./resources.js";
import type { Target } from "./target.js";

/** What each pass draws with. */
export interface Pass {
  resources: Resources;
  scene: Scene;
  uniforms: Uniforms;
}

function setCulling(gl: WebGL2RenderingContext, faces: Shadow["cull"]): void {
  if (faces === "none") gl.disable(gl.CULL_FACE);
  else gl.enable(gl.CULL_FACE);
  gl.cullFace(faces === "front" ? gl.FRONT : gl.BACK);
}

function clear(gl: WebGL2RenderingContext, [red, green, blue, alpha]: number[]): void {
  gl.disable(gl.DITHER);
  gl.enable(gl.DEPTH_TEST);
  gl.colorMask(true, true, true, true);
  gl.clearColor(red, green, blue, alpha);
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
}

/** Binds the shadow map's target. Its faces lie in it side by side. */
export function bindMapTarget({ resources, scene }: Pass): Target {
  const { mapSize, depth } = scene.shadow;
  const [across, down] = gridOf(scene.light.faces.length);
  resources.bindShadowMap(undefined);
  return resources.bindTarget("map", mapSize * across, mapSize * down, depth);
}

/** The first pass: the casters' depth as the light sees it. */
export function drawDepth({ resources, scene, uniforms }: Pass, map: Target): void {
  const { gl } = resources;
  const { mapSize, cull, bias } = scene.shadow;
  clear(gl, [1, 1, 1, 1]);
  setCulling(gl, cull);
  const POLYGON_OFFSET = bias !== "auto" && bias.polygonOffset !== undefined;

  const [across] = gridOf(scene.light.faces.length);

  for (const [index, face] of scene.light.faces.entries()) {
    gl.viewport((index % across) * mapSize, map.height - (Math.floor(index / across) + 1) * mapSize, mapSize, mapSize);
    const u_sceneToClip = sceneToClip(face);
    for (const { triangles, material, castShadow } of scene.meshes) {
      if (!castShadow) continue;
      const TEXTURED = isCutOut(material);
      const program = resources.program(scene, {
        vertex: "surface.vert",
        fragment: ["texture", "depth.frag"],
        defines: { TEXTURED, CUT_OUT: TEXTURED, POLYGON_OFFSET },
      });
      program.use(uniforms, { u_sceneToClip, u_near: face.near, u_far: face.far, u_alphaCutoff: material.alphaCutoff });
      if (material.texture && TEXTURED) resources.bindTexture(material.texture);
      resources.drawTriangles(triangles);
    }
  }
}

/** Between the passes, for a moment filter: the map's moments, blurred across and then down. They stay bound for the camera pass. */
export function blurMoments({ resources, scene, uniforms }: Pass, map: Target): void {
  resources.bindShadowMap(undefined, UNIT.moments);
  resources.bindShadowMap(map);
  resources.gl.colorMask(true, true, true, true);
  for (const FIRST of [true, false]) {
    const target = resources.bindTarget(
      `moments ${FIRST}`,
      map.width,
      map.height,
      scene.shadow.filter.type === "vsm" ? "two floats" : "four floats",
    );
    resources
      .program(scene, { vertex: "screen.vert", fragment: ["moments/blur.frag"], defines: { FIRST } })
      .use(uniforms);
    resources.drawOnScreen();
    resources.bindShadowMap(target, UNIT.moments);
  }
}

/** "mask" is "shaded" without the textures that only colour it. "reach" is how far the test read at each grey pixel. */
type CameraView = "shaded" | "mask" | "projected" | "cascades" | "reach";

/** The program for each mesh in the camera pass. */
export function cameraPrograms({ resources, scene }: Pass, view: CameraView): Program[] {
  // One program for all meshes where it can be: building one takes longer than drawing a frame.
  const SPECULAR = scene.meshes.some(({ material }) => material.shading === "blinn-phong");
  return scene.meshes.map(({ material }) => {
    const defines = {
      CAMERA_PASS: true,
      PROJECTED: view === "projected",
      MEASURE_REACH: view === "reach",
      TINTED: view === "cascades",
      CASCADES: scene.light.cascades?.ends.length,
      BLEND: Boolean(scene.light.cascades && scene.shadow.blend),
      TEXTURED: view === "shaded" || view === "cascades" ? material.texture !== undefined : isCutOut(material),
      CUT_OUT: isCutOut(material),
      SPECULAR,
    };
    return resources.program(scene, { vertex: "surface.vert", fragment: ["texture", "camera.frag"], defines });
  });
}

/** The second pass: the scene as the camera sees it, shaded or with the map projected on it. */
export function drawCamera(pass: Pass, map: Target, view: CameraView): Target {
  const { resources, scene, uniforms } = pass;
  const { gl } = resources;
  const target = resources.bindTarget("frame", scene.width, scene.height, "rgba8");
  // Rounded here, because drivers round a clear colour differently.
  clear(gl, [...scene.background.map((value) => Math.round(value * 255) / 255), 0]);
  resources.bindShadowMap(map);
  const u_sceneToClip = sceneToClip(scene.camera);
  const programs = cameraPrograms(pass, view);

  for (const [index, { triangles, material, receiveShadow, facetNormals = false }] of scene.meshes.entries()) {
    programs[index].use(uniforms, {
      u_sceneToClip,
      u_color: material.color,
      u_specular: scale(material.specular, material.shading === "blinn-phong" ? 1 : 0),
      u_shininess: material.shininess,
      u_unlit: material.shading === "unlit",
      u_alphaCutoff: material.alphaCutoff,
      u_facetNormals: facetNormals,
      u_receiveShadow: receiveShadow,
    });
    if (material.texture) resources.bindTexture(material.texture);
    setCulling(gl, material.side === "front" ? "back" : "none");
    resources.drawTriangles(triangles);
  }
  return target;
}
