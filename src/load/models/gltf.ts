import { type Document, type GLTF, Logger, type Node, NodeIO } from "@gltf-transform/core";
import {
  EXTMeshGPUInstancing,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
  KHRMeshQuantization,
} from "@gltf-transform/extensions";
import { InputError } from "../../errors.js";
import { clamp, degrees } from "../../math.js";
import { linearToDisplay } from "../../scene/color.js";
import { compose, multiply } from "../../scene/geometry/bake.js";
import { emptyModel, identity, type Matrix, type Model, type Part, triangleCount } from "../../scene/geometry/types.js";
import type { CameraInput, LightInput } from "../../scene/schema.js";
import { checkRanges, checkTriangles, extensionOf, item, MODE, sceneNodes } from "./gltf-check.js";
import { GltfContainer } from "./gltf-container.js";
import { instanceMatrices, jointMatrices, poseGeometry } from "./gltf-geometry.js";
import { GltfMaterials } from "./gltf-material.js";

const GEOMETRY_EXTENSIONS = [KHRDracoMeshCompression, EXTMeshoptCompression, KHRMeshQuantization, EXTMeshGPUInstancing];

/** Extensions that are read here, or that cannot move a shadow. */
const HARMLESS_EXTENSION =
  /materials?_|texture|light|metadata|xmp|features|animation|audio|interactivity|physics|techniques|outline|node_(visib|select|hover)/i;

interface PunctualLight {
  name?: string;
  type: NonNullable<LightInput["type"]>;
  color?: number[];
  spot?: { innerConeAngle?: number; outerConeAngle?: number };
}

export async function readGltf(file: string): Promise<Model> {
  const container = new GltfContainer(file);
  const { json } = container;
  const model = { ...emptyModel(), files: container.files };
  renameMeshopt(json);
  checkExtensions(json, model.warnings);
  const shown = sceneNodes(json);
  checkTriangles(json, shown);

  // A meshopt fallback buffer is a placeholder with no bytes.
  const isPlaceholder = (buffer: GLTF.IBuffer) =>
    extensionOf<{ fallback?: boolean }>(buffer, "EXT_meshopt_compression")?.fallback;
  const buffers = (json.buffers ?? []).map((buffer) =>
    isPlaceholder(buffer) ? undefined : container.read(buffer.uri),
  );
  checkRanges(json, buffers);
  const nodes = (await decodeGeometry(json, buffers)).getRoot().listNodes();
  const worlds = worldMatrices(json);
  const indexOf = new Map(nodes.map((node, index) => [node, index]));
  const worldOf = (node: Node) => worlds[indexOf.get(node) as number];

  const materials = new GltfMaterials(container, buffers, model.warnings);
  const sharedParts = new Map<string, Part>();
  for (const index of shown) {
    const [node, source] = [nodes[index], item(json.nodes, index, "node")];
    addFixtures(model, json, source, worlds[index]);
    if (source.mesh === undefined) continue;
    const mesh = item(json.meshes, source.mesh, "mesh");
    const weights = source.weights ?? mesh.weights ?? [];
    const skinJoints = jointMatrices(node, worldOf);

    for (const [slot, primitive] of (node.getMesh()?.listPrimitives() ?? []).entries()) {
      if (primitive.getMode() < MODE.triangles)
        model.warnings.push("points and lines are left out: they cast no shadow");
      if (primitive.getMode() < MODE.triangles || !primitive.getAttribute("POSITION")) continue;
      const { material, mapping } = await materials.get(mesh.primitives[slot].material);
      if (!material) continue;
      if (material.alphaCutoff && primitive.getAttribute("COLOR_0")?.getElementSize() === 4) {
        model.warnings.push("alpha in vertex colours (COLOR_0) is not supported, so it cuts no shadow");
      }
      const joints = primitive.getAttribute("JOINTS_0") ? skinJoints : undefined;
      const key = `${source.mesh}:${slot}:${weights}:${joints && source.skin}`;
      const part: Part = sharedParts.get(key) ?? {
        geometry: poseGeometry(primitive, weights, mapping, joints),
        matrices: [],
        material,
      };
      sharedParts.set(key, part);
      const name = source.name || mesh.name || `node ${index}`;
      part.labels ??= [];
      part.labels.push({ first: triangleCount(part), name });
      for (const matrix of instanceMatrices(node, joints ? identity() : worlds[index])) part.matrices.push(matrix);
    }
  }
  return { ...model, parts: [...sharedParts.values()] };
}

/** The ratified extension keeps the layout of the vendor one, which is the name that glTF-Transform knows. */
function renameMeshopt(json: GLTF.IGLTF): void {
  const rename = (name: string) => name.replace("KHR_meshopt_compression", "EXT_meshopt_compression");
  json.extensionsUsed = json.extensionsUsed?.map(rename);
  json.extensionsRequired = json.extensionsRequired?.map(rename);
  for (const { extensions } of [...(json.buffers ?? []), ...(json.bufferViews ?? [])]) {
    if (extensions?.KHR_meshopt_compression) extensions.EXT_meshopt_compression = extensions.KHR_meshopt_compression;
  }
}

const isGeometryExtension = (name: string) => GEOMETRY_EXTENSIONS.some(({ EXTENSION_NAME }) => EXTENSION_NAME === name);

function checkExtensions(json: GLTF.IGLTF, warnings: string[]): void {
  const isUnknown = (name: string) => !isGeometryExtension(name) && !HARMLESS_EXTENSION.test(name);
  const required = json.extensionsRequired?.filter(isUnknown) ?? [];
  if (required.length > 0) throw new InputError(`it requires ${required.join(", ")}, which shadowgl does not support`);
  for (const name of json.extensionsUsed ?? []) {
    if (/displacement|splat|_lod$|RTC|primitive_/i.test(name) && !/outline/.test(name)) {
      warnings.push(`${name} is not supported and is ignored; it may change the shadow`);
    }
  }
}

/** Has glTF-Transform decode the meshes and skins. Materials, images and animations are kept from it. */
async function decodeGeometry(json: GLTF.IGLTF, buffers: (Uint8Array | undefined)[]): Promise<Document> {
  const used = [...new Set([...(json.extensionsUsed ?? []), ...(json.extensionsRequired ?? [])])].filter(
    isGeometryExtension,
  );
  const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(GEOMETRY_EXTENSIONS);
  if (used.includes(KHRDracoMeshCompression.EXTENSION_NAME)) {
    const { default: draco } = await import("draco3dgltf");
    io.registerDependencies({ "draco3d.decoder": await draco.createDecoderModule() });
  }
  if (used.includes(EXTMeshoptCompression.EXTENSION_NAME)) {
    const { MeshoptDecoder } = await import("meshoptimizer/decoder");
    await MeshoptDecoder.ready;
    io.registerDependencies({ "meshopt.decoder": MeshoptDecoder });
  }

  const { accessors, bufferViews, skins } = json;
  const geometry: GLTF.IGLTF = {
    asset: { version: "2.0" },
    extensionsUsed: used,
    accessors,
    bufferViews,
    skins,
    buffers: json.buffers?.map((buffer, index) => ({ ...buffer, uri: `${index}` })),
    nodes: json.nodes?.map(({ mesh, skin, extensions }) => ({ mesh, skin, extensions })),
    meshes: json.meshes?.map(({ primitives }) => ({ primitives: primitives.map(({ material: _, ...rest }) => rest) })),
  };
  const resources = buffers.map((bytes, index) => [index, bytes ?? new Uint8Array()]);
  return io.readJSON({ json: geometry, resources: Object.fromEntries(resources) });
}

/** From the JSON, because glTF-Transform splits a matrix into parts and so loses any shear. */
function worldMatrices(json: GLTF.IGLTF): Matrix[] {
  const nodes = json.nodes ?? [];
  const worlds = nodes.map(
    ({ matrix, translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] }) =>
      matrix ?? compose(translation, rotation, scale),
  );
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  const order = [...nodes.keys()].filter((index) => !children.has(index));
  for (const parent of order) {
    if (worlds[parent].length !== 16 || !worlds[parent].every(Number.isFinite)) {
      throw new InputError(`node ${parent} has a transform that is not made of finite numbers`);
    }
    for (const child of nodes[parent].children ?? []) {
      worlds[child] = multiply(worlds[parent], worlds[child]);
      order.push(child);
    }
  }
  return worlds;
}

function addFixtures(model: Model, json: GLTF.IGLTF, node: GLTF.INode, matrix: Matrix): void {
  const namesOf = (own?: string) => [own, node.name].filter((name): name is string => Boolean(name));
  const angle = (value: number) => clamp(degrees(value), 0.01, 179);
  if (node.camera !== undefined) {
    const { name, perspective, orthographic } = item(json.cameras, node.camera, "camera");
    const input: CameraInput = orthographic
      ? {
          type: "orthographic",
          height: 2 * Math.abs(orthographic.ymag),
          near: orthographic.znear,
          far: orthographic.zfar,
        }
      : { type: "perspective", fov: angle(perspective?.yfov ?? 0.8), near: perspective?.znear, far: perspective?.zfar };
    model.cameras.push({ names: namesOf(name), index: node.camera, matrix, input });
  }
  const index = extensionOf<{ light: number }>(node, "KHR_lights_punctual")?.light;
  if (index !== undefined) {
    const lights = extensionOf<{ lights: PunctualLight[] }>(json, "KHR_lights_punctual")?.lights;
    const { name, type, color = [1, 1, 1], spot } = item(lights, index, "light");
    const cone = {
      fov: angle(2 * (spot?.outerConeAngle ?? Math.PI / 4)),
      innerFov: angle(2 * (spot?.innerConeAngle ?? 0)),
    };
    model.lights.push({
      names: namesOf(name),
      index,
      matrix,
      input: { type, color: linearToDisplay(color), ...(type === "spot" && cone) },
    });
  }
}
