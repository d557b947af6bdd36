// Runs in Chromium: draws scenes with real three.js. bench/three/peer.js bundles it.
import * as THREE from "three";

const SIDES = { front: THREE.FrontSide, back: THREE.BackSide, double: THREE.DoubleSide };
const renderer = new THREE.WebGLRenderer({ antialias: false, preserveDrawingBuffer: true });
renderer.shadowMap.enabled = true;
document.body.append(renderer.domElement);

const floats = (base64) =>
  new Float32Array(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)).buffer);

// Kept between frames, as a test suite that is fair to three.js would keep them.
const geometries = new Map();
const materials = new Map();
const remember = (cache, key, make) => cache.get(key) ?? cache.set(key, make()).get(key);

function makeGeometry({ positions, normals }) {
  const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(floats(positions), 3));
  return normals ? geometry.setAttribute("normal", new THREE.BufferAttribute(floats(normals), 3)) : geometry;
}

/** Shows three.js's own shadow term, and nothing else, as grey. */
function maskMaterial() {
  const material = new THREE.ShadowMaterial({ transparent: false });
  material.onBeforeCompile = (shader) => {
    shader.fragmentShader = shader.fragmentShader.replace(
      /}\s*$/,
      "gl_FragColor = vec4(vec3(getShadowMask()), 1.0); }",
    );
  };
  return material;
}

function makeCamera({ origin, forward, up, perspective, maxX, maxY, near, far }) {
  const fov = THREE.MathUtils.radToDeg(2 * Math.atan(maxY));
  const camera = perspective
    ? new THREE.PerspectiveCamera(fov, maxX / maxY, near, far)
    : new THREE.OrthographicCamera(-maxX, maxX, maxY, -maxY, near, far);
  camera.position.set(...origin);
  camera.up.set(...up);
  camera.lookAt(camera.position.clone().add(new THREE.Vector3(...forward)));
  return camera;
}

function makeLight({ type, position, target, fov }, settings) {
  const light = new { directional: THREE.DirectionalLight, spot: THREE.SpotLight, point: THREE.PointLight }[type](
    0xffffff,
    Math.PI,
  );
  light.position.set(...position);
  light.target?.position.set(...target);
  light.target?.updateMatrixWorld();
  if (type === "spot") light.angle = THREE.MathUtils.degToRad(fov / 2);
  light.decay = 0;
  light.castShadow = true;
  light.shadow.mapSize.set(settings.mapSize, settings.mapSize);
  Object.assign(light.shadow, { bias: settings.bias, normalBias: settings.normalBias, radius: settings.radius ?? 1 });
  Object.assign(light.shadow.camera, settings.camera).updateProjectionMatrix();
  return light;
}

/** Draws the scene, shaded or as a mask, and returns the canvas as a PNG in base 64. */
window.draw = ({ width, height, camera, light, meshes }, settings, asMask) => {
  const scene = new THREE.Scene();
  for (const { id, color, side, castShadow, receiveShadow, ...arrays } of meshes) {
    const material = remember(materials, `${asMask} ${color} ${side} ${settings.type}`, () =>
      asMask
        ? maskMaterial()
        : new THREE.MeshLambertMaterial({ color: new THREE.Color().setRGB(...color, THREE.SRGBColorSpace) }),
    );
    Object.assign(material, { side: SIDES[side], shadowSide: SIDES[settings.shadowSide] });
    scene.add(
      Object.assign(
        new THREE.Mesh(
          remember(geometries, id, () => makeGeometry(arrays)),
          material,
        ),
        { castShadow, receiveShadow },
      ),
    );
  }
  const sun = makeLight(light, settings);
  scene.add(sun, new THREE.AmbientLight(0xffffff, 0.5));
  renderer.shadowMap.type = settings.type === "BasicShadowMap" ? THREE.BasicShadowMap : THREE.PCFShadowMap;
  if (renderer.domElement.width !== width || renderer.domElement.height !== height) renderer.setSize(width, height);
  renderer.render(scene, makeCamera(camera));
  sun.dispose();
  return renderer.domElement.toDataURL().split(",")[1];
};
