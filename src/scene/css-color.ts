import names from "color-name";

/** A CSS colour by name, in hex or as `rgb()`: red, green and blue in 0..255, and alpha in 0..1. */
export function parseCssColor(text: string): number[] | undefined {
  const word = text.trim().toLowerCase();
  if (Object.hasOwn(names, word)) return [...names[word as keyof typeof names], 1];
  if (/^rgba?\(/.test(word)) return [...(word.match(/[\d.]+/g) ?? []).map(Number), 1].slice(0, 4);
  if (!/^#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})$/.test(word)) return undefined;
  const digits = `${word.length < 6 ? word.replace(/\w/g, "$&$&") : word}ff`;
  const [red, green, blue, alpha] = [1, 3, 5, 7].map((at) => Number.parseInt(digits.slice(at, at + 2), 16));
  return [red, green, blue, alpha / 255];
}

/** A colour as a scene may write it, in 0..1: `#rgb`, `#rrggbb`, `0xrrggbb` or a CSS name. */
export function parseColorText(written: string): number[] | undefined {
  const text = written.trim();
  if (!/^(#([0-9a-f]{3}){1,2}|0x[0-9a-f]{6}|[a-z]+)$/i.test(text)) return undefined;
  return parseCssColor(text.replace(/^0x/i, "#"))
    ?.slice(0, 3)
    .map((level) => level / 255);
}
