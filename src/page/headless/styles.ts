import type { PageWindow } from "./tasks.js";

export const INHERITS_SIZING = "--shadowgl-inherits-sizing";
export const HAS_UNREAD_SIZE = "--shadowgl-has-unread-size";

const withPlainUnits = (css: string) => css.replace(/(?<=\d)[dsl](v[wh])\b/g, "$1");

/** happy-dom drops these declarations in silence, so they are put in words that it keeps. */
const mend = (css: string) =>
  withPlainUnits(css)
    .replace(/\bbox-sizing\s*:\s*inherit/g, `${INHERITS_SIZING}: 1`)
    .replace(/(?<=[{;]\s*|^\s*)(?:m(?:in|ax)-)?(?:width|height)\s*:(?=\s*(?:min|max|clamp)\()/g, `${HAS_UNREAD_SIZE}:`);

/** Gives a function that mends the styles that have come since it was last called. */
export function styleMender(window: PageWindow): () => void {
  const { prototype } = window.CSSStyleDeclaration;
  const { setProperty } = prototype;
  prototype.setProperty = function (name, value, priority) {
    setProperty.call(this, name, typeof value === "string" ? withPlainUnits(value) : value, priority);
  };
  return () => {
    for (const sheet of window.document.querySelectorAll("style")) {
      const mended = mend(sheet.textContent);
      if (mended !== sheet.textContent) sheet.textContent = mended;
    }
    for (const element of window.document.querySelectorAll("[style]")) {
      const written = element.getAttribute("style") ?? "";
      if (mend(written) !== written) element.setAttribute("style", mend(written));
    }
  };
}
