// The scene's schema, completed with the settings of every engine.
import * as z from "zod";
import { ENGINES } from "../engines/list.js";
import { animationSchema, baseCaseSchema, commonEngineSettings, filePath } from "../scene/schema.js";

type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

const ownSettings: AllOf<(typeof ENGINES)[number]["settings"]["shape"]> = Object.assign(
  {},
  ...ENGINES.map(({ settings }) => settings.shape),
);

const engine = commonEngineSettings
  .extend(ownSettings)
  // A page may name settings for itself, so other keys are checked once it runs.
  .catchall(z.unknown())
  .describe("Overrides a page's shadow settings, in its engine's own names, signs and units.");

export const caseSchema = baseCaseSchema.extend({ engine: engine.optional() });

/** A whole file, as an editor sees it: `objects` may come from `extends` or from the variants. */
const partOfCase = caseSchema.extend({
  animation: animationSchema.partial().optional(),
});
const fileSchema = partOfCase.extend({
  extends: filePath.optional().describe("A scene (or a model) to merge this one over."),
  variants: z
    .record(z.string(), partOfCase)
    .optional()
    .describe("Name to part of a scene. A file with variants yields only its variants."),
});

export type SceneFile = z.infer<typeof fileSchema>;

/** The JSON Schema that ships for editors. */
export function sceneJsonSchema(): object {
  return { ...z.toJSONSchema(fileSchema, { target: "draft-7" }), title: "shadowgl scene" };
}
