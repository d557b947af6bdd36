// Stands for "embedded:shaders" in a page's bundle; see embedded.js.
export default EMBEDDED_SHADERS;
