import { distance } from "fastest-levenshtein";

/** ` Did you mean "x"?` for the option nearest to `word`, or nothing if none is near. */
export function didYouMean(word: string, options: readonly string[]): string {
  const typed = word.toLowerCase().slice(0, 100);
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const option of options) {
    const candidate = option.toLowerCase();
    const contains =
      Math.min(typed.length, candidate.length) > 2 && (candidate.includes(typed) || typed.includes(candidate));
    const apart = Math.min(distance(typed, candidate), contains ? 2.5 : Infinity);
    if (apart < bestDistance && apart < Math.max(typed.length, candidate.length))
      [best, bestDistance] = [option, apart];
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}

/** The tail of a message about a word that is none of `options`. */
export function suggestFrom(word: string, options: readonly string[]): string {
  if (options.length === 0) return " There are none.";
  const shown = options.slice(0, 30).join(", ") + (options.length > 30 ? ", …" : "");
  return `${didYouMean(word, options)} Allowed: ${shown}.`;
}
