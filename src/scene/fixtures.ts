import { InputError } from "../errors.js";
import { addScaled, type Box, boxCentre, boxRadius, length, normalize, subtract } from "../math.js";
import { suggestFrom } from "../suggest.js";
import { column, multiply } from "./geometry/bake.js";
import type { Fixture } from "./geometry/types.js";
import type { LoadedObject } from "./objects.js";
import type { CameraInput, LightInput } from "./schema.js";

/** Fills a camera or light from the one that `from` names in a model. Keys that the scene gives win. */
export function fromModel<Input extends CameraInput | LightInput>(
  kind: "camera" | "light",
  input: Input,
  objects: LoadedObject[],
  bounds: Box,
): Input {
  const { from } = input;
  if (from === undefined) return input;
  const fixtures = objects.flatMap(({ model, matrix }) =>
    ((kind === "camera" ? model.cameras : model.lights) as Fixture<Input>[]).map((fixture) => ({
      ...fixture,
      matrix: multiply(matrix, fixture.matrix),
    })),
  );
  const chosen =
    fixtures.find(({ names }) => names.includes(from as string)) ??
    fixtures.find(({ index }) => `${index}` === `${from}`);
  if (!chosen) {
    const options = [...new Set(fixtures.flatMap(({ names, index }) => (names.length ? names : `${index}`)))];
    throw new InputError(`no model has a ${kind} "${from}".${suggestFrom(`${from}`, options)}`, [kind, "from"]);
  }

  const position = column(chosen.matrix, 3);
  const distance = length(subtract(boxCentre(bounds), position)) || boxRadius(bounds);
  const target = addScaled(position, normalize(column(chosen.matrix, 2)), -distance);
  return { ...chosen.input, position, target, up: column(chosen.matrix, 1), ...input };
}
