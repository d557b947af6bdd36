import { expect, test } from "vitest";
import { fitText, plotText, textWidth } from "../../src/image/text.js";

function inkOf(text, line = 20) {
  const dots = [];
  plotText(text, line, (x, y, ink) => dots.push({ x, y, ink }));
  return dots;
}

test.each([10, 20, 40])("a label stays within its box, on a line of %d pixels", (line) => {
  const text = "Größe ±5 (bias=0.01) jÅ";
  const dots = inkOf(text, line);
  expect(dots.length).toBeGreaterThan(line * 20);
  expect(dots.filter(({ x, y, ink }) => x >= textWidth(text, line) || y >= line || ink > 1)).toEqual([]);
});

test("accents are drawn however they are composed, and what the font lacks is a question mark", () => {
  expect(inkOf("e\u0301")).toEqual(inkOf("é"));
  expect(inkOf("é")).not.toEqual(inkOf("e"));
  expect(inkOf("影🌒")).toEqual(inkOf("??"));
});

test("a label that is too long is cut to fit, and shows it", () => {
  const cut = fitText("shadow.bias.constant=0.000123", 20, 100);
  expect([cut.endsWith("…"), cut.startsWith("shadow"), textWidth(cut, 20) <= 100]).toEqual([true, true, true]);
  expect(fitText("auto", 20, 100)).toBe("auto");
});
