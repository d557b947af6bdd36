import { isJavaScript, lineAt } from "../site/html.js";
import type { Site } from "../site/site.js";
import { requestResource } from "./network.js";
import type { Realm } from "./realm.js";
import type { PageWindow, Tasks } from "./tasks.js";

/** Parses the page, and runs its scripts in a browser's order. Scripts and style sheets that come later are picked up too. */
export function runDocument(window: PageWindow, realm: Realm, site: Site, tasks: Tasks): void {
  const { document } = window;
  const html = site.read(site.plan.url)?.bytes.toString() ?? "";
  const state: { readyState: string; currentScript: Element | null } = { readyState: "loading", currentScript: null };
  document.write(html);
  for (const key of ["readyState", "currentScript"] as const)
    Object.defineProperty(document, key, { get: () => state[key] });
  // happy-dom announces the load itself, long before it has happened.
  const { dispatchEvent } = window;
  window.dispatchEvent = (event) =>
    (event.type === "load" && state.readyState !== "complete") || dispatchEvent.call(window, event);

  const seen = new WeakSet<Element>();
  const takeNew = <Found extends Element>(selector: string) =>
    [...document.querySelectorAll<Found>(selector)].filter((each) => !seen.has(each) && seen.add(each));
  const addressOf = (element: Element, name: string) =>
    new URL(element.getAttribute(name) ?? "", document.baseURI).href;

  const loadStyles = () => {
    for (const link of takeNew('link[rel~="stylesheet"][href]')) {
      const url = addressOf(link, "href");
      const found = site.read(url);
      if (!found) site.warnings.add(`a style sheet is left out: ${site.explain(url)}`);
      link.after(Object.assign(document.createElement("style"), { textContent: found?.bytes.toString() ?? "" }));
      tasks.dispatch(() => link.dispatchEvent(new window.Event("load")));
    }
  };

  const typeOf = (script: Element) => script.getAttribute("type")?.toLowerCase() ?? "";
  const takeScripts = () =>
    takeNew<HTMLScriptElement>("script").filter(
      (script) => isJavaScript(typeOf(script)) && !script.hasAttribute("nomodule"),
    );
  const queue = (script: HTMLScriptElement) => {
    const isInline = !script.hasAttribute("src");
    const url = isInline ? site.plan.url.replace(/#.*/, "") : addressOf(script, "src");
    const code = script.textContent ?? "";
    const lineOffset = isInline ? lineAt(html, Math.max(0, html.indexOf(code))) - 1 : 0;
    const read = requestResource(site, url);
    const run = async () => {
      if (site.faults.length > 0) throw new Error(site.faults[0]);
      if (site.optional.has(url)) return void site.warnings.add(`a script is left out: ${site.explain(url)}`);
      if (typeOf(script) === "module") await realm.runModule(url, isInline ? { code, lineOffset } : undefined);
      else {
        const text = isInline ? code : (await read())?.bytes.toString();
        if (text === undefined) throw { message: "cannot be read", url };
        state.currentScript = script;
        realm.runScript(text, url, lineOffset);
        state.currentScript = null;
      }
      if (!isInline) script.dispatchEvent(new window.Event("load"));
    };
    tasks.later(run).catch(tasks.fail);
  };

  loadStyles();
  const scripts = takeScripts();
  const isDeferred = (script: Element) =>
    typeOf(script) === "module" || (script.hasAttribute("defer") && script.hasAttribute("src"));
  for (const script of scripts.filter((each) => !isDeferred(each))) queue(script);
  tasks.dispatch(() => Object.assign(state, { readyState: "interactive" }));
  for (const script of scripts.filter(isDeferred)) queue(script);
  tasks.dispatch(() => document.dispatchEvent(new window.Event("DOMContentLoaded", { bubbles: true })));
  tasks.polls.push(() => {
    loadStyles();
    for (const script of takeScripts()) queue(script);
    if (state.readyState !== "interactive" || !tasks.isIdle) return;
    tasks.dispatch(() => {
      state.readyState = "complete";
      document.dispatchEvent(new window.Event("readystatechange"));
      realm.runScript(`(function () { ${document.body?.getAttribute("onload") ?? ""} })()`, site.plan.url);
      window.dispatchEvent(new window.Event("load"));
    });
  });
}
