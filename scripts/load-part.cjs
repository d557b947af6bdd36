// Copied to dist, where it loads the parts of a program with the bytecode that the build left beside them.
// Only the release of Node that made the bytecode takes it: V8's own check cannot tell Node's patches of it apart.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

// As if each part lay in dist itself, where the library does.
const moduleUrl = pathToFileURL(__dirname).href;
const parts = new Map();
const bytecodeOf = (part) => `${part}.${process.version}-${process.platform}-${process.arch}`;

function loadPart(name) {
  if (!name.startsWith("./")) return require(name);
  if (!parts.has(name)) {
    const filename = join(__dirname, name);
    const cachedData = existsSync(bytecodeOf(filename)) ? readFileSync(bytecodeOf(filename)) : undefined;
    const run = new Script(readFileSync(filename, "utf8"), { filename, cachedData }).runInThisContext();
    parts.set(name, { exports: {} });
    run(parts.get(name), loadPart, importModule, moduleUrl);
  }
  return parts.get(name).exports;
}

/** Code that comes from bytecode cannot call import() itself. */
async function importModule(name) {
  return name.startsWith("./") ? loadPart(name) : import(name);
}

module.exports = { loadPart, bytecodeOf };
