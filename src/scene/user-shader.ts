import { InputError } from "../errors.js";
import { displayPath } from "../files.js";
import { suggestFrom } from "../suggest.js";
import { readText } from "./file/text.js";
import type { Shadow, UserShader } from "./types.js";

export function checkUniforms(uniforms: Shadow["uniforms"], shader?: UserShader): Shadow["uniforms"] {
  if (!shader) return uniforms;
  const declarations = [
    ...shader.code.matchAll(/\buniform\s+(?:(?:high|medium|low)p\s+)?\w+(?:\s*\[[^\]]*\])?\s*([^;]+);/g),
  ];
  const declared = declarations.flatMap(([, names]) =>
    names.split(",").map((name) => name.replace(/\[.*/s, "").trim()),
  );
  for (const name of Object.keys(uniforms)) {
    if (declared.includes(name)) continue;
    const message = `${shader.label} declares no such uniform.${suggestFrom(name, declared)}`;
    throw new InputError(message, ["shadow", "uniforms", name]);
  }
  return uniforms;
}

/** Reads the user's GLSL, and finds which parts of the interface it defines. */
export function readShader(file: string): UserShader {
  const text = readText(file);
  const lines = text.split("\n");
  // headless-gl rejects some characters even in comments, and #version is ours to write.
  const code = text.replace(/\/\*[\s\S]*?\*\/|\/\/.*|^[ \t]*#version.*/gm, (comment) => comment.replace(/[^\n]/g, " "));

  const stray = /[^\s!#%&(-?A-[\]^_a-~]|[^\p{ASCII}]/u.exec(code);
  if (stray) {
    const line = code.slice(0, stray.index).split("\n").length;
    throw new InputError(
      `${displayPath(file)}:${line}: GLSL does not allow ${JSON.stringify(stray[0])} here\n  ${line} | ${lines[line - 1]}`,
    );
  }

  const defines = (name: string) => new RegExp(`\\b${name}\\s*\\([^(){};]*\\)\\s*\\{`).test(code);
  const [definesTest, encodes, decodes] = ["shadowTest", "encodeDepth", "decodeDepth"].map(defines);
  if (encodes !== decodes)
    throw new InputError(`${displayPath(file)} must define both encodeDepth and decodeDepth, or neither`);
  if (!definesTest && !encodes) {
    const wanted = "float shadowTest(Receiver r), nor vec4 encodeDepth(float) with float decodeDepth(vec4)";
    throw new InputError(`${displayPath(file)} defines neither ${wanted}`);
  }
  return { file, label: displayPath(file), code, lines, definesTest, definesEncoding: encodes };
}
