// Does whatever set-up a clone lacks, and nothing that is already done. It runs before any package is installed.
// With --test it also installs what the tests need: both Linux drivers, and Chromium.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { findChromium, findProgram } from "./programs.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(program, args, env = {}) {
  const options = {
    stdio: ["inherit", 2, 2],
    env: { ...process.env, ...env },
    shell: program === "npm" && process.platform === "win32",
  };
  return spawnSync(program, args, options).status === 0;
}

function mustRun(program, args, env) {
  if (run(program, args, env)) return;
  console.error(`setup: "${[program, ...args].join(" ")}" failed`);
  process.exit(3);
}

function installSystemPackages(forTests) {
  if (process.platform !== "linux" || !findProgram("apt-get")) return;
  const isInstalled = (name) =>
    /^Status: .* installed$/m.test(spawnSync("dpkg-query", ["--status", name], { encoding: "utf8" }).stdout);
  const vulkan = ["libvulkan1", "mesa-vulkan-drivers", "libx11-6", "libxext6"];
  const x11 = ["xvfb", "libgl1", "libgl1-mesa-dri"];
  const drivers = forTests
    ? [...vulkan, ...x11, "libegl1", "libegl-mesa0", "libgles2"]
    : x11.every(isInstalled)
      ? []
      : vulkan;
  const compilers = existsSync("node_modules/gl/build/Release/webgl.node") ? [] : ["g++", "make", "python3"];
  const missing = [
    ...drivers.filter((name) => !isInstalled(name)),
    ...compilers.filter((name) => !findProgram(name)),
    ...(forTests && !findChromium() ? ["chromium"] : []),
  ];
  if (missing.length === 0) return;

  const [program, ...prefix] = [
    ...(process.getuid() === 0 ? [] : ["sudo"]),
    "env",
    "DEBIAN_FRONTEND=noninteractive",
    "apt-get",
    "-qq",
  ];
  console.error(
    `setup: installing system packages with ${program === "sudo" ? "sudo " : ""}apt-get: ${missing.join(" ")}`,
  );
  // One broken package source fails the update, though the packages may well be there.
  run(program, [...prefix, "update"]);
  mustRun(program, [...prefix, "install", "-y", "--no-install-recommends", ...missing]);
}

/** Runs `step` unless the stamp shows that it has been run for these very inputs. */
function unlessDone(stampFile, inputs, step) {
  const files = inputs.flatMap((input) =>
    statSync(input).isFile() ? input : readdirSync(input, { recursive: true }).map((file) => `${input}/${file}`),
  );
  const hash = createHash("sha256").update(process.versions.modules);
  for (const file of files.sort()) if (statSync(file).isFile()) hash.update(file).update(readFileSync(file));
  const stamp = hash.digest("hex");
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;
  step();
  writeFileSync(stampFile, stamp);
}

installSystemPackages(process.argv.includes("--test"));
unlessDone("node_modules/.setup-stamp", ["package-lock.json"], () => {
  console.error("setup: installing npm packages (headless-gl compiles for about 20 seconds)");
  mustRun("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"]);
});
unlessDone("dist/.setup-stamp", ["src", "scripts", "package.json", "package-lock.json", "tsconfig.json"], () => {
  console.error("setup: building");
  mustRun(process.execPath, ["scripts/build.js"]);
});
