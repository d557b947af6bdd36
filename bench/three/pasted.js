// Runs in Chromium: an app as people write it, with a model from three.js's own loaders, and a snippet pasted in.
import * as THREE from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { OBJLoader } from "three/addons/loaders/OBJLoader.js";

/** Keeps the material, and so its cut-out, but shows only its shadow term. */
function showShadowTerm(shader) {
  const lights = THREE.ShaderChunk.lights_fragment_begin.replace(
    /(get(Point)?Shadow\( \w+ShadowMap.*) : 1\.0/g,
    "(term = $1) : 1.0",
  );
  if (!lights.includes("(term = ")) throw new Error("three.js's shader has changed");
  shader.fragmentShader = shader.fragmentShader
    .replace("#include <lights_fragment_begin>", `float term = 1.0;\n${lights}`)
    .replace(/}\s*$/, "gl_FragColor = vec4(vec3(term), 1.0); }");
}

/** Draws a scene of one model over one plane, and returns its shadow mask as a PNG in base 64. */
window.drawPasted = async ({ size, camera: view, light: lamp, objects: [{ model }, ground] }, text, snippet) => {
  const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
  renderer.setSize(...size);
  const camera = new THREE.PerspectiveCamera(view.fov, size[0] / size[1], 0.1, 100);
  camera.position.set(...view.position);
  camera.lookAt(...view.target);

  const light = lamp.type === "spot" ? new THREE.SpotLight(0xffffff, 100, 60) : new THREE.DirectionalLight();
  light.position.set(...lamp.position);
  light.target.position.set(...(lamp.target ?? [0, 0, 0]));
  const floor = new THREE.Mesh(
    new THREE.PlaneGeometry(...ground.size).rotateX(-Math.PI / 2),
    new THREE.MeshStandardMaterial(),
  );
  const loaded = model.endsWith(".obj")
    ? new OBJLoader().parse(text)
    : (await new GLTFLoader().parseAsync(text, "")).scene;
  const scene = new THREE.Scene().add(light, floor, loaded);
  scene.traverse((object) => {
    if (!object.isMesh) return;
    object.castShadow = object.receiveShadow = true;
    object.material.onBeforeCompile = showShadowTerm;
  });

  new Function("THREE", "renderer", "scene", "light", snippet)(THREE, renderer, scene, light);
  renderer.render(scene, camera);
  const png = renderer.domElement.toDataURL().split(",")[1];
  renderer.dispose();
  return png;
};
