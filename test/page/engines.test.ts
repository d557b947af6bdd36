import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { diffFrames, readPng, toLevels } from "../../src/index.js";
import { count } from "../helpers.js";
import { babylonPage, bundleBabylon, projectWith, threePage } from "./pages.js";

const babylon = bundleBabylon();
const LIGHTS = ["directional", "spot", "point"];

/** Scores pages in one run, and gives their cases by name. */
async function scorePages(pages, flags = "") {
  const files = Object.fromEntries(Object.entries(pages).map(([name, text]) => [`${name}.html`, text]));
  const { named, stderr, status } = await projectWith({ ...files, "babylon.min.js": babylon }).run(
    `score *.html --outputs errors,truth${flags}`,
  );
  expect(status, stderr).toBe(0);
  return named;
}

const shadowedIn = async ({ files }) => count(toLevels(await readPng(files.truth)), (level) => level === 0);

function expectRight({ name, score, warnings }) {
  expect(score.scored, name).toBeGreaterThan(5000);
  expect(score.acne + score.leak, name).toBeLessThan(0.002);
  expect(warnings, name).toEqual([]);
}

test("for both engines and all three lights, headless-gl draws and scores as Chromium does", async () => {
  const pages = LIGHTS.flatMap((light) => [
    [`three-${light}.html`, threePage({ light })],
    [`babylon-${light}.html`, babylonPage({ light })],
  ]);
  const project = projectWith({ ...Object.fromEntries(pages), "babylon.min.js": babylon });
  const [ours, theirs] = [
    await project.run("score *.html --outputs frame,depth -o ours"),
    await project.run("score *.html --outputs frame -o theirs --driver browser --jobs 1"),
  ];
  expect(theirs.json().driver).toMatchObject({
    route: "browser",
    renderer: expect.stringMatching(/Chromium.*llvmpipe/),
  });
  expect(ours.cases).toHaveLength(6);
  for (const result of ours.cases) {
    const other = theirs.named[result.name];
    expectRight(result);
    expect(diffFrames(await readPng(other.files.frame), await readPng(result.files.frame)), result.name).toMatchObject({
      passed: true,
    });
    for (const key of ["acne", "leak", "aliasing", "error"])
      expect(Math.abs(result.score[key] - other.score[key]), `${result.name} ${key}`).toBeLessThan(0.0001);
    const depth = await readPng(result.files.depth);
    expect([depth.width / depth.height, count(toLevels(depth), (level) => level > 0 && level < 65535) > 1000]).toEqual([
      result.name.endsWith("point") ? 1.5 : 1,
      true,
    ]);
  }
});

const HOLES = "new Uint8Array(64).map((_, i) => (i % 4 < 3 || ((i >> 2) + (i >> 4)) % 2 ? 255 : 0))";

test("three.js's triangles are taken as it draws them", async () => {
  const box = "new THREE.BoxGeometry(0.8, 0.8, 0.8)";
  const at = (x, z) => `new THREE.Matrix4().makeTranslation(${x}, 0, ${z})`;
  const codes = {
    plain: "",
    instanced: `const m = add("m", ${box}, [0, 1, 3], {}, THREE.InstancedMesh, 3); m.count = 2; m.setMatrixAt(0, ${at(2, 0)}); m.setMatrixAt(1, ${at(-2, 0)});`,
    batched: `const m = new THREE.BatchedMesh(3, 100, 200, crate.material); const id = m.addGeometry(${box});
      for (const x of [-2, 0, 2]) m.setMatrixAt(m.addInstance(id), ${at("x", 3)}); m.setVisibleAt(1, false); m.position.y = 1; m.castShadow = m.receiveShadow = true; scene.add(m);`,
    morphed: `const g = ${box}; g.morphAttributes.position = [g.clone().scale(3, 1, 1).translate(1, 0, 0).attributes.position]; add("m", g, [0, 1, 3]).morphTargetInfluences[0] = 0.7;`,
    skinned: `const g = new THREE.BoxGeometry(0.6, 2, 0.6); const { count, array } = g.attributes.position;
      g.setAttribute("skinIndex", new THREE.Uint16BufferAttribute(new Uint16Array(count * 4).map((_, i) => (i % 4 ? 0 : array[(i / 4) * 3 + 1] > 0)), 4));
      g.setAttribute("skinWeight", new THREE.Float32BufferAttribute(new Float32Array(count * 4).map((_, i) => i % 4 === 0), 4));
      const m = add("m", g, [1, 1.3, 3], {}, THREE.SkinnedMesh); const bones = [new THREE.Bone(), new THREE.Bone()];
      m.add(...bones).updateMatrixWorld(); m.bind(new THREE.Skeleton(bones)); bones[1].position.x = 2; m.frustumCulled = false;`,
    cutOut: `const map = new THREE.DataTexture(${HOLES}, 4, 4); map.needsUpdate = true; map.offset.x = 0.1; map.wrapS = THREE.RepeatWrapping;
      add("m", new THREE.PlaneGeometry(3, 2).rotateX(-1.5), [2, 2, 3], { map, alphaTest: 0.5, side: THREE.DoubleSide }); light.shadow.bias = -0.0001;`,
    mirrored: `add("m", ${box}, [1, 1, 3]).scale.x = -2;`,
    unseen: `add("m", ${box}, [1, 1, 3], { colorWrite: false, depthWrite: false });`,
    hidden: `add("m", ${box}, [1, 1, 3]).visible = false; add("n", ${box}, [-2, 1, 3]).layers.set(2);`,
  };
  const cases = await scorePages(
    Object.fromEntries(Object.entries(codes).map(([name, code]) => [name, threePage({ code })])),
  );
  const plain = await shadowedIn(cases.plain);
  for (const result of Object.values(cases)) {
    expectRight(result);
    const more = (await shadowedIn(result)) - plain;
    expect(/plain|hidden/.test(result.name) ? more === 0 : more > 80, `${result.name}: ${more}`).toBe(true);
  }
});

test("three.js r132, an orthographic camera, post-processing and a shadow catcher are understood", async () => {
  const cases = await scorePages({
    old: threePage({ from: "three-r132" }),
    oldPoint: threePage({ from: "three-r132", light: "point" }),
    flat: threePage({
      code: "camera = new THREE.OrthographicCamera(-8, 8, 6, -6, 1, 50); camera.position.set(-4, 7, 9); camera.lookAt(0, 0, 0);",
    }),
    catcher: threePage({
      code: "floor.material = new THREE.ShadowMaterial({ opacity: 0.3 }); floor.castShadow = false; light.shadow.intensity = 0.5;",
    }),
    composed: threePage({
      imports: ["EffectComposer", "RenderPass", "OutputPass"]
        .map((name) => `import { ${name} } from "three/addons/postprocessing/${name}.js";`)
        .join(""),
      code: "const composer = new EffectComposer(renderer); composer.addPass(new RenderPass(scene, camera)); composer.addPass(new OutputPass()); composer.render(); renderer.setAnimationLoop = () => {};",
    }),
  });
  for (const result of Object.values(cases)) expectRight(result);
});

test("cascades count as one light, and several lights are scored one by one", async () => {
  const cases = await scorePages({
    csm: threePage({
      imports: 'import { CSM } from "three/addons/csm/CSM.js";',
      code: `scene.remove(light); const csm = new CSM({ camera, parent: scene, cascades: 3, maxFar: 30, shadowMapSize: 1024, lightDirection: new THREE.Vector3(-5, -8, 2).normalize() });
        for (const mesh of [floor, crate, ball]) csm.setupMaterial(mesh.material);`,
      eachFrame: "camera.updateMatrixWorld(); csm.update()",
    }),
    sun: threePage({
      imports: 'import { SunLight } from "three/addons/lights/SunLight.js";',
      code: "scene.remove(light); const sun = new SunLight(); sun.position.set(5, 8, -2); sun.castShadow = true; sun.shadow.camera.far = 25; scene.add(sun);",
    }),
    babylon: babylonPage({ generator: "new B.CascadedShadowGenerator(1024, light)" }),
    two: threePage({
      code: `const fill = Object.assign(new THREE.SpotLight(), { name: "fill", castShadow: true }); fill.position.set(-5, 8, 0); fill.shadow.bias = -0.01; scene.add(fill);`,
    }),
  });
  for (const name of ["csm", "sun", "babylon"]) {
    expectRight(cases[name]);
    expect(cases[name].lights).toBeUndefined();
  }
  const [key, fill] = cases.two.lights;
  expect([key.name, key.score.leak < 0.001, fill.name, fill.score.leak > 0.01]).toEqual(["key", true, "fill", true]);
  expect([cases.two.score, cases.two.diagnosis[0]]).toEqual([
    fill.score,
    expect.stringMatching(/light\.shadow\.bias .* nearer to 0 \(now -0\.01/),
  ]);
});

test("Babylon.js's triangles are taken as it draws them, in either handedness", async () => {
  const box = 'B.CreateBox("m", { size: 0.8 })';
  const codes = {
    plain: {},
    rightHanded: { first: "scene.useRightHandedSystem = true;" },
    instanced: { code: `add(add(${box}, [2, 1, -3]).createInstance("i"), [-2, 1, -3]).scaling.x = -2;` },
    thin: {
      code: `const m = add(${box}, [0, 1, -3]); for (const x of [-2, 2]) m.thinInstanceAdd(B.Matrix.Translation(x, 0, 0));`,
    },
    morphed: {
      code: `const m = add(${box}, [0, 1, -3]); const target = new B.MorphTarget("t", 0.7); target.setPositions(m.getVerticesData("position").map((value, i) => (i % 3 ? value : value * 4)));
        m.morphTargetManager = new B.MorphTargetManager(); m.morphTargetManager.addTarget(target);`,
    },
    skinned: {
      code: `const m = add(${box}, [0, 1, -3]); m.skeleton = new B.Skeleton("s", "s", scene); const bones = [0, 1].map((name) => new B.Bone(name, m.skeleton));
        const ys = m.getVerticesData("position").filter((_, i) => i % 3 === 1);
        m.setVerticesData("matricesIndices", [...ys].flatMap((y) => [Number(y > 0), 0, 0, 0])); m.setVerticesData("matricesWeights", [...ys].flatMap(() => [1, 0, 0, 0]));
        bones[1].position = new B.Vector3(0.8, 0.5, 0);`,
    },
    cutOut: {
      code: `const m = add(B.CreateGround("m", { width: 3, height: 2 }), [2, 2, -3]); m.material = new B.StandardMaterial("holes");
        m.material.diffuseTexture = Object.assign(B.RawTexture.CreateRGBATexture(${HOLES}, 4, 4, scene, false, false, 1), { hasAlpha: true });`,
    },
    pbr: {
      code: `add(${box}, [2, 1, -3]); floor.material = Object.assign(new B.PBRMaterial("pbr"), { metallic: 0, roughness: 1 }); shadowGenerator.usePoissonSampling = true; shadowGenerator.darkness = 0.4;`,
    },
  };
  const cases = await scorePages(
    Object.fromEntries(Object.entries(codes).map(([name, options]) => [name, babylonPage(options)])),
  );
  const plain = await shadowedIn(cases.plain);
  for (const result of Object.values(cases)) {
    expectRight(result);
    if (!/plain|right/.test(result.name)) expect((await shadowedIn(result)) - plain, result.name).toBeGreaterThan(50);
  }
});

test("a mesh that a vertex shader moves is left out with its shadow, and that is said", async () => {
  const code = `const move = (shader) => { shader.vertexShader = shader.vertexShader.replace("#include <begin_vertex>", "#include <begin_vertex>\\ntransformed.x += 0.25;"); };
    ball.material.onBeforeCompile = move; ball.customDepthMaterial = Object.assign(new THREE.MeshDepthMaterial(), { onBeforeCompile: move });`;
  const { plain, moved } = await scorePages({ plain: threePage(), moved: threePage({ code }) });
  expect(moved.score.acne + moved.score.leak).toBeLessThan(0.001);
  expect(plain.score.scored - moved.score.scored).toBeGreaterThan(300);
  expect(moved.warnings).toEqual([expect.stringMatching(/a vertex shader moves "ball".*left out/)]);
});

test("each beginner's fault comes first, in the engine's own words", async () => {
  const all = "[floor, crate, ball]";
  const faults = {
    off: [threePage({ code: "renderer.shadowMap.enabled = false;" }), /renderer\.shadowMap\.enabled = true/],
    noLight: [
      threePage({ code: "light.castShadow = false;" }),
      /^no light casts.*castShadow = true on the light "key"/,
    ],
    noCaster: [
      threePage({ code: `for (const mesh of ${all}) mesh.castShadow = false;` }),
      /^no mesh casts.*castShadow = true/,
    ],
    noReceiver: [
      threePage({ code: `for (const mesh of ${all}) mesh.receiveShadow = false;` }),
      /^nothing receives.*receiveShadow = true/,
    ],
    cutOff: [
      threePage({ code: 'add("shed", new THREE.BoxGeometry(2, 3, 2), [-2, 1.5, -5]);' }),
      /the shadow camera \(±5\), which cuts off the shadow of the mesh "shed"/,
    ],
    target: [
      threePage({ code: "light.target.position.set(3, 0, 0);" }),
      /target is not in the scene.*scene\.add\(light\.target\)/,
    ],
    unlit: [
      threePage({ code: "floor.material = new THREE.MeshBasicMaterial(); floor.castShadow = false;" }),
      /"floor": receiveShadow does nothing on a MeshBasicMaterial/,
    ],
    babylonOff: [babylonPage({ code: "scene.shadowsEnabled = false;" }), /scene\.shadowsEnabled = true/],
    babylonNoLight: [babylonPage({ generator: "null" }), /make a ShadowGenerator for the light "key"/],
    babylonNoCaster: [
      babylonPage({ code: "shadowGenerator.getShadowMap().renderList.length = 0;" }),
      /addShadowCaster/,
    ],
    babylonNoReceiver: [
      babylonPage({ code: `for (const mesh of ${all}) mesh.receiveShadows = false;` }),
      /receiveShadows = true/,
    ],
    babylonNear: [babylonPage({ code: "light.position.set(0, 0, 0);" }), /near plane.*light\.shadowMinZ \(now 2\)/],
  };
  const cases = await scorePages(Object.fromEntries(Object.entries(faults).map(([name, [page]]) => [name, page])));
  for (const [name, [, words]] of Object.entries(faults)) {
    expect(cases[name].diagnosis[0], name).toMatch(words);
    // A page with no shadows must not look perfect.
    if (!/target|unlit/.test(name)) expect(cases[name].score.leak, name).toBeGreaterThan(0.002);
  }
});

describe("the real engine is driven", () => {
  const striped = {
    three:
      "for (const mesh of [floor, crate, ball]) mesh.material.side = THREE.DoubleSide; add('sheet', new THREE.PlaneGeometry(2, 2).rotateX(-1.4), [-2, 2, -2], { side: THREE.DoubleSide });",
    babylon: "shadowGenerator.addShadowCaster(floor); shadowGenerator.bias = 0;",
  };

  test.each([
    ["three", threePage, /^\/\/ three\.js r187.*\nlight\.shadow\.(bias|normalBias) = /],
    ["babylon", babylonPage, /^\/\/ Babylon\.js 9.*\nshadowGenerator\.(bias|normalBias|forceBackFacesOnly) = /],
  ])("pasting tune's snippet into a %s page gives the figure that it printed", async (engine, make, words) => {
    const project = projectWith({ "a.html": make({ code: striped[engine] }), "babylon.min.js": babylon });
    const { cases, snippet, tuning, three } = (await project.run("tune a.html --write tuned.json")).json();
    expect([cases[0].before.acne > 0.1, cases[0].score.error < 0.005]).toEqual([true, true]);
    expect(snippet).toMatch(words);
    expect(snippet).not.toMatch(/mapSize|shadowMap\.|camera|shadowM..Z/);
    expect(three?.bias).toBe(engine === "three" ? (tuning.settings["engine.bias"] ?? 0) : undefined);
    project.write("pasted.html", make({ code: `${striped[engine]}\n${snippet}` }));
    const again = await project.run("score pasted.html tuned.json");
    expect(again.cases.map(({ score }) => score)).toEqual([cases[0].score, cases[0].score]);
  });

  test("tune widens a shadow camera that cuts a mesh off, and refuses a page whose shadows are off", async () => {
    const code = 'add("shed", new THREE.BoxGeometry(2, 3, 2), [-2, 1.5, -5]);';
    const project = projectWith({
      "a.html": threePage({ code }),
      "off.html": threePage({ code: "renderer.shadowMap.enabled = false;" }),
    });
    const { cases, snippet, tuning } = (await project.run("tune a.html --search frustum")).json();
    expect(tuning.notes[0]).toMatch(/cut off the shadow of the mesh "shed".*engine\.camera\.left=/);
    project.write("pasted.html", threePage({ code: `${code}\n${snippet}` }));
    expect((await project.run("score pasted.html")).cases[0].score).toEqual(cases[0].score);
    expect(cases[0].score.leak).toBeLessThan(cases[0].before.leak / 5);
    expect(await project.run("tune off.html")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/shadowMap\.enabled.*no settings/),
    });
  });

  test("a swept score is that of the same page run alone", async () => {
    const project = projectWith({ "a.html": threePage({ code: striped.three, eachFrame: "crate.rotation.y += 0.1" }) });
    const { cases } = await project.run(
      "compare a.html --sweep engine.bias=0,-0.0002 --sweep engine.type=basic,PCFShadowMap --sweep engine.mapSize=256",
    );
    expect(new Set(cases.map(({ score }) => score.error)).size).toBe(4);
    const [best] = cases;
    const alone = await project.run(
      `score a.html ${Object.entries(best.values)
        .map(([key, value]) => `--set ${key}=${value}`)
        .join(" ")}`,
    );
    expect([best.values["engine.bias"], alone.cases[0].score]).toEqual([-0.0002, best.score]);
    expect((await project.run("compare a.html")).cases.map(({ strategy }) => strategy).sort()).toEqual([
      "back-faces",
      "constant",
      "none",
      "normal",
    ]);
    expect((await project.run("score a.html --set engine.forceBackFacesOnly=true")).stderr).toMatch(
      /is no setting of three\.js/,
    );
    expect((await project.run("score a.html --set engine.light=kye")).stderr).toMatch(/Did you mean "key"/);
  });

  test("camera and setup change a page as its own source would", async () => {
    const view = { position: [6, 4, 6], target: [1, 0, 0], fov: 30 };
    const project = projectWith({
      "a.html": threePage({ eachFrame: "camera.position.set(0, 9, 1)" }),
      "a.json": { page: { file: "a.html", setup: "setup.js" }, camera: view },
      "setup.js": 'export default ({ scene }) => { scene.getObjectByName("ball").position.y = 2; };',
      "b.html": threePage({
        code: "ball.position.y = 2; camera.position.set(6, 4, 6); camera.lookAt(1, 0, 0); camera.fov = 30; camera.updateProjectionMatrix();",
      }),
    });
    const [a, b] = (await project.run("render a.json b.html")).cases.map(({ files }) => readFileSync(files.frame));
    expect(a.equals(b)).toBe(true);
  });
});
