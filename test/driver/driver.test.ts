import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { descendants, folderWith, inProject, isAlive, STILL_LIFE, until } from "../helpers.js";

const NO_VULKAN = { VK_DRIVER_FILES: "/nowhere", DISPLAY: "" };
const NO_DRIVER = { ...NO_VULKAN, PATH: "/nowhere" };
const project = () => folderWith({ "a.json": STILL_LIFE });

test("auto takes software Vulkan, and falls back to a private Xvfb", async () => {
  const driverWith = async (env) => (await project().run("render a.json --json", { env })).json().driver;
  expect(await driverWith({})).toMatchObject({
    route: "vulkan",
    software: true,
    renderer: expect.stringContaining("llvmpipe"),
  });
  expect(await driverWith(NO_VULKAN)).toMatchObject({ route: "x11", software: true });
  expect(existsSync(inProject("node_modules/gl/build/Release/libvulkan.so.1"))).toBe(false);
});

test("a broken Vulkan driver and a dead display are passed over in silence", async () => {
  const folder = folderWith({ "a.json": STILL_LIFE, "lvp_icd.json": "{}" });
  const run = await folder.run("render a.json --json", {
    env: { VK_DRIVER_FILES: folder.at("lvp_icd.json"), DISPLAY: folder.at("no-socket:0") },
  });
  expect([run.status, run.stderr, run.json().driver.route]).toEqual([0, "", "x11"]);
});

test("an existing display is used", async () => {
  const server = spawn("Xvfb", ["-displayfd", "1", "-nolisten", "tcp", "-noreset"]);
  try {
    const DISPLAY = `:${String((await once(server.stdout, "data"))[0]).trim()}`;
    const run = await project().run("render a.json --json", { env: { ...NO_DRIVER, DISPLAY } });
    expect([run.status, run.json().driver.route]).toEqual([0, "x11"]);
  } finally {
    server.kill();
  }
});

test.each(["ends", "is killed"])("the private Xvfb is gone when the run %s", async (ending) => {
  const folder = folderWith({
    "a.json": { ...STILL_LIFE, animation: { frames: ending === "ends" ? 200 : 5000, tracks: {} } },
  });
  const { child, done } = folder.start("render a.json --driver x11 --jobs 1");
  await until(() => existsSync(folder.at("out")));
  const family = descendants(child.pid);
  expect(family.filter(({ command }) => command.includes("-displayfd"))).toHaveLength(1);
  if (ending === "is killed") child.kill("SIGKILL");
  await done;
  await until(() => !family.some(isAlive));
});

test("with no driver: exit 3 and the command that fixes it", async () => {
  for (const command of ["render a.json", "doctor"]) {
    const run = await project().run(command, { env: NO_DRIVER });
    expect(run.status).toBe(3);
    expect(run.stdout + run.stderr).toMatch(/apt-get install .*libvulkan1 mesa-vulkan-drivers/);
  }
});

test("help, validation, the truth, diff and --mask work with no driver", async () => {
  const folder = project();
  const statusOf = async (command) => (await folder.run(command, { env: NO_DRIVER })).status;
  expect(await statusOf("--help")).toBe(0);
  expect(await statusOf("render a.json --set shadow.bais=1")).toBe(2);
  expect(await statusOf("render a.json --outputs truth")).toBe(0);
  expect(await statusOf("diff out/a.truth.png out/a.truth.png")).toBe(0);
  expect(
    (await folder.run("score a.json --mask out/a.truth.png --json", { env: NO_DRIVER })).json().cases[0].score.error,
  ).toBe(0);
});

test("doctor shows each route with its real renderer and a test render", async () => {
  const { status, stdout } = await project().run("doctor", { env: { DISPLAY: "" } });
  expect(status).toBe(0);
  expect(stdout).toMatch(/ok {2}vulkan \(software\): test render passed\n.*Vulkan.*llvmpipe/);
  expect(stdout).toMatch(
    /no {2}x11 \(software, on DISPLAY\): DISPLAY is not set\nok {2}x11 \(software, private Xvfb\)/,
  );
});
