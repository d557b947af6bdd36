// Names and descriptions from scene files must stay text, wherever they are written.
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { launchChromium } from "../../scripts/chromium.js";
import { folderWith, STILL_LIFE, useHeadlessShell } from "../helpers.js";

useHeadlessShell();

const NAME = `<img src=x onerror=alert(1)>"'&]]> $(id) %0A,| [a](b) ##[error]`;
const DESCRIPTION = "</script><script>window.ran = true</script>\n::error::forged\u001b[2J\u0000";
const FILE = "=1+1\u001b[31m\n::warning::forged";

const folder = folderWith({
  [`scenes/${FILE}.json`]: { ...STILL_LIFE, description: DESCRIPTION, variants: { [NAME]: {} } },
  "bad/key.json": { ...STILL_LIFE, "\u001b[2J\n::error::forged": 1 },
});
const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: folder.at("summary.md") };
const [browser, run] = await Promise.all([launchChromium(), folder.run("test scenes bad --junit junit.xml", { env })]);
afterAll(() => browser.close());

test("in the terminal and in annotations", () => {
  const lines = (run.stdout + run.stderr).split("\n");
  expect(lines.join("")).not.toMatch(/\p{Cc}|##\[/u);
  const commands = lines.filter((line) => line.trimStart().startsWith("::"));
  expect(commands).toEqual([
    expect.stringMatching(/^::error file=scenes\/[^:,]+,line=1,title=[^:,]+%250A%2C[^:,]+::frame: /),
    expect.stringMatching(/^::error file=bad\/key\.json,line=[1-9]\d+,title=shadowgl key::/),
  ]);
});

test("in the step summary", () => {
  const rows = folder
    .read("summary.md")
    .toString()
    .split("\n")
    .filter((line) => line.startsWith("|"));
  expect(rows.map((row) => row.split("|").length)).toEqual([6, 6, 6, 6]);
  expect(rows.join()).not.toMatch(/[<>[\]]/);
});

test("in JUnit XML", async () => {
  const parse = (xml) => {
    const document = new DOMParser().parseFromString(xml, "application/xml");
    const [suite, first] = ["testsuite", "testcase"].map((tag) => document.querySelector(tag));
    return {
      broken: document.querySelector("parsererror"),
      counts: ["tests", "failures", "errors"].map((key) => suite.getAttribute(key)),
      name: first.getAttribute("name"),
      text: first.textContent,
    };
  };
  const parsed = await (await browser.newPage()).evaluate(parse, folder.read("junit.xml").toString());
  expect(parsed).toEqual({
    broken: null,
    counts: ["2", "1", "1"],
    name: expect.stringContaining(NAME.slice(0, -8)),
    text: expect.stringContaining("</script><script>"),
  });
});

test("in the HTML report", async () => {
  const page = await browser.newPage();
  await page.goto(pathToFileURL(folder.at("out/report.html")).href);
  expect(await page.locator(".name").first().textContent()).toBe(`${FILE}.${NAME}`);
  expect(await page.locator(".body p").first().textContent()).toBe(DESCRIPTION);
  await page.waitForFunction(() => document.querySelector(".pane img").naturalWidth === 200);
  expect(await page.evaluate(() => [window.ran, document.scripts.length, document.images.length])).toEqual([
    undefined,
    2,
    1,
  ]);
});

test("in the commands that the report offers", async () => {
  const page = await browser.newPage();
  await page.goto(pathToFileURL(folder.at("out/report.html")).href);
  const approve = await page.locator(".code", { hasText: "Approve" }).locator("code").textContent();
  const viaShell = ["sh", "-c", `"$0" "$1" ${approve.replace("npx shadowgl", "")}`];
  expect((await folder.run([], { wrapper: viaShell })).status).toBe(0);
  expect(folder.list("goldens")).toEqual(["depth", "frame"].map((kind) => `${FILE}.${NAME}.${kind}.png`));
});

test("in CSV", async () => {
  await folder.run([
    "compare",
    "scenes",
    "-o",
    "compared",
    "--sweep",
    "description=@SUM(A1),-2+3",
    "--sweep",
    "shadow.bias=-0.5",
  ]);
  const [, ...rows] = folder.read("compared/compare.csv").toString().trim().split("\r\n");
  expect(rows).toEqual(
    ["'@SUM\\(A1\\)", "'-2\\+3"].map((cell) =>
      expect.stringMatching(`^"'=1\\+1[^\\n]*","'=1\\+1[^\\n]*,${cell},-0\\.5,`),
    ),
  );
});
