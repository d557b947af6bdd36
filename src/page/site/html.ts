export interface ScriptTag {
  type: string;
  src?: string;
  text: string;
  /** Where the text starts in the file. */
  offset: number;
}

const attributeOf = (tag: string, name: string) =>
  new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)'|([^\\s>]+))`, "i").exec(tag)?.slice(1).find(Boolean);

/** The scripts of a page, found before there is a DOM to ask. */
export function scriptsIn(html: string): ScriptTag[] {
  return [...html.matchAll(/<!--[\s\S]*?-->|(<script\b[^>]*>)([\s\S]*?)<\/script\s*>/gi)].flatMap(
    ({ 1: tag, 2: text, index }) =>
      tag
        ? {
            type: attributeOf(tag, "type")?.toLowerCase() ?? "",
            src: attributeOf(tag, "src"),
            text,
            offset: index + tag.length,
          }
        : [],
  );
}

export const isJavaScript = (type: string): boolean => /^(|module|(text|application)\/(java|ecma)script)$/.test(type);

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;
