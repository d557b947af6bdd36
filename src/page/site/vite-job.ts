import path from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { InputError, messageOf } from "../../errors.js";

export interface ViteBuild {
  outDir: string;
  root: string;
  base: string;
  publicDir: string;
  sources: string[];
}

interface Resolved extends Omit<ViteBuild, "outDir" | "sources"> {
  configFileDependencies: string[];
}

export async function viteJob({
  entry,
  project,
  file,
  outDir,
}: Record<"entry" | "project" | "file" | "outDir", string>): Promise<ViteBuild> {
  process.chdir(project);
  // Not a test runner's.
  process.env.NODE_ENV = "production";
  const { build } = (await import(pathToFileURL(entry).href)) as { build(config: object): Promise<unknown> };
  let config!: Resolved;
  const ids: string[] = [];
  const watcher = {
    name: "shadowgl",
    configResolved(resolved: Resolved & { build: { rollupOptions: object } }) {
      config = resolved;
      // Whatever other pages the project has, only this one is built.
      Object.assign(resolved.build.rollupOptions, { input: file });
    },
    buildEnd(this: { getModuleIds(): Iterable<string>; getWatchFiles?(): string[] }) {
      for (const id of [...this.getModuleIds(), ...(this.getWatchFiles?.() ?? [])]) ids.push(id);
    },
  };
  try {
    await build({
      logLevel: "silent",
      plugins: [watcher],
      build: {
        outDir,
        emptyOutDir: false,
        copyPublicDir: false,
        sourcemap: true,
        minify: false,
        target: "esnext",
        reportCompressedSize: false,
        modulePreload: false,
        watch: null,
        rollupOptions: { input: file },
      },
    });
  } catch (error) {
    const { id, loc } = error as { id?: string; loc?: { file?: string; line?: number } };
    const place = loc?.line ? `${loc.file ?? id}:${loc.line}: ` : "";
    throw new InputError(
      `${place}Vite cannot build the page: ${stripVTControlCharacters(messageOf(error)).split("\n    at ")[0].trim()}`,
    );
  }
  const sources = [
    file,
    ...config.configFileDependencies,
    ...ids.map((id) => id.replace(/\?.*/, "")).filter((id) => path.isAbsolute(id)),
  ];
  const base = config.base.startsWith("/")
    ? config.base
    : URL.canParse(config.base)
      ? new URL(config.base).pathname
      : "/";
  return { outDir, root: config.root, base, publicDir: config.publicDir, sources: [...new Set(sources)] };
}
