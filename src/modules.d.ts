/** Every file under render/shaders, by its path without ".glsl". Supplied by scripts/embedded.js. */
declare module "embedded:shaders" {
  const sources: Record<string, string>;
  export default sources;
}

/** The HTML report's bundled script and style sheet. Supplied by scripts/embedded.js. */
declare module "embedded:report" {
  const page: { script: string; style: string };
  export default page;
}

declare module "oled-font-5x7" {
  const font: { width: number; height: number; fontData: number[]; lookup: string[] };
  export default font;
}

/** The script that runs inside a page, bundled. Supplied by scripts/embedded.js. */
declare module "embedded:agent" {
  const script: string;
  export default script;
}

declare module "embedded:viewer" {
  const page: { script: string; style: string };
  export default page;
}
