import vm from "node:vm";
import type { Resource, Site } from "../site/site.js";
import { Emitter, networkGlobals, requestResource } from "./network.js";
import { Realm } from "./realm.js";
import type { PageWindow, Tasks } from "./tasks.js";

/** Workers and message channels. A worker has a scope of its own, but runs on the page's thread and by its clock. */
export function workerGlobals(window: PageWindow, site: Site, tasks: Tasks): object {
  const deliver = (to: Emitter, message: unknown) => {
    const data = structuredClone(message);
    tasks.dispatch(() => to.emit("message", { data, ports: [] }));
  };

  class Worker extends Emitter {
    private readonly inside = new Emitter();

    constructor(address: string | URL, options: WorkerOptions = {}) {
      super();
      const url = new URL(address, window.document.baseURI).href;
      const { inside } = this;
      const { setTimeout, clearTimeout, setInterval, clearInterval, performance, console, navigator, crypto } = window;
      const scope = vm.createContext({
        ...networkGlobals(site, tasks, () => (url.startsWith("http") ? url : site.plan.url)),
        ...{
          setTimeout,
          clearTimeout,
          setInterval,
          clearInterval,
          performance,
          console,
          navigator,
          crypto,
          MessageChannel,
        },
        location: new URL(url),
        WorkerGlobalScope: Object,
        postMessage: (message: unknown) => deliver(this, message),
        addEventListener: inside.addEventListener.bind(inside),
        removeEventListener: inside.removeEventListener.bind(inside),
        close() {},
        onmessage: null,
        importScripts(...scripts: string[]) {
          for (const script of scripts.map((each) => new URL(each, url.startsWith("http") ? url : site.plan.url).href))
            run(site.read(script), script);
        },
      });
      Object.assign(inside, { onmessage: (event: Event) => scope.onmessage?.(event) });
      vm.runInContext(
        "(random, now) => { globalThis.self = globalThis; Math.random = random; Date.now = now; }",
        scope,
      )(window.Math.random, window.Date.now);
      const realm = new Realm(scope, site, tasks);
      const run = (found: Resource | undefined, from: string) => {
        if (!found) throw { message: "cannot be read", url: from };
        realm.runScript(found.bytes.toString(), from);
      };
      const read = requestResource(site, url);
      tasks
        .later(async () => (options.type === "module" ? realm.runModule(url) : run(await read(), url)))
        .catch(tasks.fail);
    }

    postMessage(message: unknown): void {
      deliver(this.inside, message);
    }

    terminate(): void {
      this.inside.emit = () => {};
    }
  }

  class MessagePort extends Emitter {
    other?: MessagePort;

    postMessage(message: unknown): void {
      if (this.other) deliver(this.other, message);
    }

    start(): void {}

    close(): void {
      this.other = undefined;
    }
  }

  class MessageChannel {
    readonly port1 = new MessagePort();
    readonly port2 = Object.assign(new MessagePort(), { other: this.port1 });

    constructor() {
      this.port1.other = this.port2;
    }
  }

  return { Worker, MessagePort, MessageChannel };
}
