import type { GlObject, Method, PageContext } from "./context.js";

type Numbers = ArrayLike<number> & Iterable<number>;

export class UniformLocation {
  /** The locations of this element and those after it, found as they are needed. */
  readonly elements: number[];

  constructor(
    readonly id: number,
    readonly program: number,
    readonly name: string,
  ) {
    this.elements = [id];
  }

  elementAt({ native }: PageContext, step: number): number {
    const [, array, first = 0] = /^(.*?)(?:\[(\d+)\])?$/.exec(this.name) ?? [];
    this.elements[step] ??= native.getUniformLocation(this.program, `${array}[${Number(first) + step}]`) as number;
    return this.elements[step];
  }
}

const part = (values: Numbers, offset = 0, length = 0): number[] =>
  Array.prototype.slice.call(values, offset, length ? offset + length : undefined);

export function uniformMethods(): Record<string, Method> {
  const methods: Record<string, Method> = {
    getUniformLocation({ native }, program: GlObject, name: string) {
      const id = native.getUniformLocation(program.id, name) as number;
      return id < 0 ? null : new UniformLocation(id, program.id, name);
    },
    getUniform: (page) => page.lacks("getUniform"),
  };
  for (const size of [1, 2, 3, 4]) {
    for (const type of ["f", "i", "ui"]) {
      const single = `uniform${size}${type}`;
      methods[single] = ({ native }, location: UniformLocation | null, x: number, y: number, z: number, w: number) => {
        if (location) native[single](location.id, x, y, z, w);
      };
      // The binding sets an array only one element at a time.
      methods[`${single}v`] = (page, location: UniformLocation | null, values: Numbers, offset = 0, length = 0) => {
        const end = length ? offset + length : values.length;
        for (let at = offset, step = 0; location && at + size <= end; at += size, step++)
          page.native[single](
            step ? location.elementAt(page, step) : location.id,
            values[at],
            values[at + 1],
            values[at + 2],
            values[at + 3],
          );
      };
    }
    methods[`vertexAttrib${size}fv`] = ({ native }, index: number, values: Numbers) =>
      native[`vertexAttrib${size}f`](index, ...part(values));
  }
  for (const type of ["i", "ui"])
    methods[`vertexAttribI4${type}v`] = ({ native }, index: number, values: Numbers) =>
      native[`vertexAttribI4${type}`](index, ...part(values));
  for (const shape of ["2", "3", "4", "2x3", "2x4", "3x2", "3x4", "4x2", "4x3"]) {
    const name = `uniformMatrix${shape}fv`;
    methods[name] = (
      { native },
      location: UniformLocation | null,
      transpose: boolean,
      values: Numbers,
      offset = 0,
      length = 0,
    ) => {
      const isPlain = values instanceof Float32Array && values.byteOffset === 0 && !offset && !length;
      if (location)
        native[name](location.id, transpose, isPlain ? values : new Float32Array(part(values, offset, length)));
    };
  }
  // The binding crashes on a plain array, and takes no notice of a view's offset.
  for (const [type, Values] of Object.entries({ f: Float32Array, i: Int32Array, ui: Uint32Array })) {
    methods[`clearBuffer${type}v`] = ({ native }, buffer: number, index: number, values: Numbers, offset = 0) =>
      native[`clearBuffer${type}v`](buffer, index, Values.from([...part(values, offset), 0, 0, 0, 0]));
  }
  return methods;
}
