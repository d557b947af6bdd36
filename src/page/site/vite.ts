import { createHash } from "node:crypto";
import { existsSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import path from "node:path";
import { InputError } from "../../errors.js";
import { displayPath, fileStamp, writeFailure, writeWhole } from "../../files.js";
import { Worker } from "../../pool/worker.js";
import { PAGE_PROGRAM } from "../program.js";
import { entryOf, findPackage } from "./packages.js";
import type { ViteBuild } from "./vite-job.js";

interface CachedBuild extends ViteBuild {
  stamp: string;
}

const LOCKFILES = ["package.json", "package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"];

/** Changes with any source, with the list of files beside one, with the packages, and with what Vite takes from the environment. */
function stampOf(project: string, { sources, root }: ViteBuild): string {
  const folders = new Set(sources.filter((file) => !file.includes("node_modules")).map((file) => path.dirname(file)));
  const settings = [project, root].flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^(\.env|[tj]sconfig|vite\.config|postcss)/.test(name))
      .map((name) => path.join(folder, name)),
  );
  const files = [
    ...sources,
    ...settings,
    ...LOCKFILES.map((name) => path.join(project, name)),
    ...[...folders].filter((folder) => folder !== root && folder !== project),
  ];
  const variables = Object.entries(process.env).filter(([name]) => name.startsWith("VITE_"));
  return JSON.stringify([files.map(fileStamp), variables]);
}

/** A folder that only this user can write to, since what it holds is run. */
function cacheFolder(): string {
  const folder = path.join(tmpdir(), `shadowgl-cache-${userInfo().uid}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = lstatSync(folder);
    if (process.getuid && (uid !== process.getuid() || mode & 0o022)) throw new Error("another user can write to it");
    return folder;
  } catch (error) {
    throw writeFailure(folder, error);
  }
}

/** Builds a page with its project's own Vite, unless nothing has changed since the last time. */
export async function buildWithVite(project: string, file: string): Promise<ViteBuild> {
  const record = path.join(cacheFolder(), `${createHash("sha256").update(file).digest("hex").slice(0, 16)}.json`);
  const last = existsSync(record) ? (JSON.parse(readFileSync(record, "utf8")) as CachedBuild) : undefined;
  const isWhole = last && existsSync(last.root) && existsSync(path.join(last.outDir, path.relative(last.root, file)));
  if (isWhole && last.stamp === stampOf(project, last)) return last;

  const vite = findPackage("vite", project);
  const entry = vite && entryOf(vite, "", false);
  if (!entry)
    throw new InputError(
      `${displayPath(file)} is part of a Vite project whose packages are not installed: install them in ${displayPath(project)}`,
    );
  // Plugins change the process that they run in, so it is one of their own.
  const worker = new Worker(undefined, 0, PAGE_PROGRAM);
  const outDir = mkdtempSync(record.replace(/\.json$/, "-"));
  try {
    await worker.ready;
    const built = (await worker.run("vite", { entry, project, file, outDir }, 0)) as ViteBuild;
    writeWhole(record, JSON.stringify({ ...built, stamp: stampOf(project, built) }));
    if (last) rmSync(last.outDir, { recursive: true, force: true });
    return built;
  } catch (error) {
    rmSync(outDir, { recursive: true, force: true });
    throw error;
  } finally {
    await worker.close();
  }
}
