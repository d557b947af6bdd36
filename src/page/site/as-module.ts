// Some CDNs turn any package into an ES module, so what stands in for them must too.
import { parse } from "es-module-lexer";

const CONVERTING_CDN = /^https?:\/\/(?:esm\.sh|cdn\.skypack\.dev)\/|\/\+esm$/;
const COMMON_JS = /\bmodule\.exports\b|\bexports\.\w+\s*=|\btypeof exports\b/;

/** A CommonJS or UMD script from such a CDN gives its exports as the default one. Its lines keep their numbers. */
export function asCdnServesIt(code: string, url: string): string {
  if (!CONVERTING_CDN.test(url) || !COMMON_JS.test(code) || isModule(code)) return code;
  return `const module = { exports: {} }; (function (exports) { ${code}
}).call(module.exports, module.exports);
export default module.exports?.__esModule ? module.exports.default : module.exports;`;
}

function isModule(code: string): boolean {
  try {
    return parse(code)[3];
  } catch {
    // The host will say what is wrong with it.
    return true;
  }
}
