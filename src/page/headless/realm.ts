import { spawnSync } from "node:child_process";
import vm from "node:vm";
import { ORIGIN } from "../site/plan.js";
import type { Site } from "../site/site.js";
import { requestResource } from "./requests.js";
import type { Tasks } from "./tasks.js";

export class UnloadedScript extends TypeError {}

/** Runs scripts and modules in one global scope: a page's, or a worker's. */
export class Realm {
  private readonly modules = new Map<string, vm.Module>();
  /** Node cannot link two graphs at once if they share a module. */
  private linking: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: vm.Context,
    private readonly site: Site,
    private readonly tasks: Tasks,
  ) {
    // Each look-up of a global goes through Node, which is many times slower than one of a constant.
    vm.runInContext("const { Math, Float32Array } = globalThis;", context);
  }

  runScript(code: string, url: string, lineOffset = 0): void {
    const base = url.startsWith(ORIGIN) ? url : this.site.plan.url;
    new vm.Script(code, {
      filename: url,
      lineOffset,
      importModuleDynamically: (specifier) => this.import(specifier, base),
    }).runInContext(this.context, { displayErrors: false });
  }

  /** Resolves once the module has started, and not when its top-level awaits end: those may wait for the page's timers. */
  async runModule(url: string, inline?: { code: string; lineOffset: number }): Promise<void> {
    const module = await this.link(async () =>
      inline ? this.compile(inline.code, url, inline.lineOffset) : this.load(url),
    );
    module.evaluate().catch(this.tasks.fail);
  }

  private async import(specifier: string, importer: string): Promise<vm.Module> {
    const module = await this.tasks.later(() => this.link(() => this.load(this.addressOf(specifier, importer))));
    await module.evaluate();
    return module;
  }

  private link(load: () => Promise<vm.Module>): Promise<vm.Module> {
    const linked = this.linking.then(async () => {
      const module = await load();
      if (module.status === "unlinked")
        await module.link((specifier, { identifier }) => this.load(this.addressOf(specifier, identifier)));
      return module;
    });
    this.linking = linked.catch(() => {});
    return linked;
  }

  private addressOf(specifier: string, importer: string): string {
    const address = this.site.linker.resolve(specifier, importer.startsWith("http") ? importer : this.site.plan.url);
    if (!address)
      throw new TypeError(`cannot import "${specifier}": no import map names it, and no installed package has it`);
    return address;
  }

  private async load(url: string): Promise<vm.Module> {
    const found = this.modules.has(url) ? undefined : await requestResource(this.site, url, "script")();
    const known = this.modules.get(url);
    if (known) return known;
    if (!found) throw new UnloadedScript(`Failed to fetch the module ${url}`);
    const text = found.text ?? found.bytes.toString();
    const module = this.compile(found.type === "application/json" ? `export default ${text}` : text, found.url);
    this.modules.set(url, module);
    return module;
  }

  private compile(code: string, url: string, lineOffset = 0): vm.Module {
    try {
      return new vm.SourceTextModule(code, {
        context: this.context,
        identifier: url,
        lineOffset,
        initializeImportMeta: (meta) =>
          Object.assign(meta, { url, resolve: (specifier: string) => this.addressOf(specifier, url) }),
        importModuleDynamically: (specifier) => this.import(specifier, url),
      });
    } catch (error) {
      // Node tells where a module's syntax is wrong only on its way out.
      const { stderr } = spawnSync(process.execPath, ["--check", "--input-type=module"], {
        input: code,
        encoding: "utf8",
      });
      const line = Number(/\[stdin\]:(\d+)/.exec(stderr)?.[1] ?? 1) + lineOffset;
      throw { name: "SyntaxError", message: (error as Error).message, stack: `at ${url}:${line}` };
    }
  }
}
