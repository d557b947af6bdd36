import type { Engine } from "../engines/engine.js";
import { ENGINES } from "../engines/list.js";
import { InputError } from "../errors.js";
import type { EngineInput } from "../scene/schema.js";
import { commonEngineSettings } from "../scene/schema.js";
import { suggestFrom } from "../suggest.js";
import type { RunningPage } from "./running.js";

export const RENDERERS = ENGINES.map(({ renderer }) => renderer);
export const NO_ENGINE = `the page draws with neither ${RENDERERS.join(" nor ")}, so its scene is unknown: it can be rendered and tested against goldens, but`;

/** Throws if the page has none that is known. */
export function engineOf(page: RunningPage): Engine {
  const engine = ENGINES.find(({ name }) => name === page.engine?.name);
  if (!engine) throw page.lacking(page.excuse ?? `${NO_ENGINE} not scored`);
  return engine;
}

/** The settings as the agent takes them: checked for the page's engine, and with their light by its index. */
export function checkSettings(page: RunningPage, settings: EngineInput): EngineInput {
  if (!page.engine || Object.keys(settings).length === 0) return {};
  const engine = engineOf(page);
  const known = { ...commonEngineSettings.shape, ...engine.settings.shape };
  const stray = Object.keys(settings).find((key) => !(key in known));
  if (stray) throw new InputError(`is no setting of ${engine.title}, which this page uses`, ["engine", stray]);

  const { light, ...checked } = engine.withPlainConstants(settings);
  if (light === undefined) return checked;
  const { lights } = page.engine;
  const index = typeof light === "number" ? light : indexOfName(lights, light);
  if (lights[index] !== undefined) return { ...checked, light: index };
  throw new InputError(`no light that casts is "${light}".${suggestFrom(`${light}`, lights)}`, ["engine", "light"]);
}

/** A light with no name of its own also answers to its type alone. */
function indexOfName(lights: string[], name: string): number {
  return lights.includes(name) ? lights.indexOf(name) : lights.findIndex((each) => each.startsWith(`${name} at `));
}
