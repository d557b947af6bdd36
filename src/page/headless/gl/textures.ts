import type { SourcePixels } from "../images.js";
import { flipRows, pixelsOf, premultiply } from "../images.js";
import type { Method } from "./context.js";
import { bytesIn, GL, type PageContext } from "./context.js";

/** Which channels of RGBA each format takes. */
function channelsOf(format: number): number[] {
  const formats: [number[], number[]][] = [
    [
      [GL.RGBA, GL.RGBA_INTEGER],
      [0, 1, 2, 3],
    ],
    [
      [GL.RGB, GL.RGB_INTEGER],
      [0, 1, 2],
    ],
    [
      [GL.RG, GL.RG_INTEGER],
      [0, 1],
    ],
    [[GL.LUMINANCE_ALPHA], [0, 3]],
    [[GL.ALPHA], [3]],
  ];
  return formats.find(([names]) => names.includes(format))?.[1] ?? [0];
}

function bytesPerPixel(format: number, type: number): number {
  const among = (...types: number[]) => types.includes(type);
  if (among(GL.UNSIGNED_SHORT_5_6_5, GL.UNSIGNED_SHORT_4_4_4_4, GL.UNSIGNED_SHORT_5_5_5_1)) return 2;
  if (
    among(
      GL.UNSIGNED_INT_2_10_10_10_REV,
      GL.UNSIGNED_INT_10F_11F_11F_REV,
      GL.UNSIGNED_INT_5_9_9_9_REV,
      GL.UNSIGNED_INT_24_8,
    )
  )
    return 4;
  return (
    channelsOf(format).length *
    (among(GL.BYTE, GL.UNSIGNED_BYTE) ? 1 : among(GL.SHORT, GL.UNSIGNED_SHORT, GL.HALF_FLOAT) ? 2 : 4)
  );
}

const alignedTo = (alignment: unknown, length: number) => Math.ceil(length / Number(alignment)) * Number(alignment);

/** For a level in 0..1, which needs none of a half float's special cases but zero. */
const toHalf = (value: number) =>
  value && ((new Uint32Array(Float32Array.of(value).buffer)[0] + 0x1000) >> 13) - (112 << 10);

/** An image, a bitmap or a canvas in the layout that the call names, with its rows padded as GL now expects. */
function unpackSource(
  page: PageContext,
  { width, height, data, isBitmap, isPremultiplied }: SourcePixels,
  format: number,
  type: number,
): Uint8Array {
  const { unpack, native } = page;
  const weighed = (isBitmap ? isPremultiplied : unpack.premultiplies) ? premultiply(data) : data;
  const rgba = unpack.flipsY && !isBitmap ? flipRows(weighed, height) : weighed;
  const channels = channelsOf(format);
  const stride = alignedTo(native.getParameter(GL.UNPACK_ALIGNMENT), width * bytesPerPixel(format, type));
  if (type === GL.UNSIGNED_BYTE && channels.length === 4 && stride === width * 4) return rgba;

  const levels = Array.from({ length: 256 }, (_, level) =>
    type === GL.FLOAT ? level / 255 : type === GL.HALF_FLOAT ? toHalf(level / 255) : level,
  );
  const Values =
    { [GL.UNSIGNED_BYTE]: Uint8Array, [GL.FLOAT]: Float32Array, [GL.HALF_FLOAT]: Uint16Array }[type] ??
    page.lacks("an image unpacked to a packed type");
  const values = new Values(new ArrayBuffer(stride * height));
  for (let y = 0; y < height; y++) {
    let to = (y * stride) / Values.BYTES_PER_ELEMENT;
    for (let from = y * width * 4; from < (y + 1) * width * 4; from += 4)
      for (const channel of channels) values[to++] = levels[rgba[from + channel]];
  }
  return bytesIn(values);
}

/** Calls the binding with `leading`, which ends in the format and type, and then the bytes of whatever holds the pixels. */
function upload(
  page: PageContext,
  name: string,
  leading: number[],
  [width, height]: number[],
  source: unknown,
  offset = 0,
): void {
  const { native, unpack } = page;
  const [format, type] = leading.slice(-2);
  if (typeof source === "number") page.lacks("pixel unpack buffers");
  let bytes: Uint8Array | undefined;
  if (ArrayBuffer.isView(source)) {
    bytes = bytesIn(source, offset);
    if (unpack.premultiplies && format === GL.RGBA && type === GL.UNSIGNED_BYTE) bytes = premultiply(bytes);
    const rowLength = Number(native.getParameter(GL.UNPACK_ROW_LENGTH)) || width;
    const rows = height + Number(native.getParameter(GL.UNPACK_SKIP_ROWS));
    if (unpack.flipsY && name.endsWith("2D"))
      bytes = flipRows(
        bytes,
        rows,
        alignedTo(native.getParameter(GL.UNPACK_ALIGNMENT), rowLength * bytesPerPixel(format, type)),
      );
  }
  const pixels = source && !bytes ? pixelsOf(source) : undefined;
  const rowLength = pixels && native.getParameter(GL.UNPACK_ROW_LENGTH);
  if (pixels) {
    bytes = unpackSource(page, pixels, format, type);
    native.pixelStorei(GL.UNPACK_ROW_LENGTH, pixels.width);
  }
  // The 3D calls take no notice of a view's offset, and read as far as they like.
  if (bytes && name.endsWith("3D")) {
    const whole = new Uint8Array(
      Math.max(
        bytes.length,
        alignedTo(8, width * bytesPerPixel(format, type)) * height * leading[name === "texImage3D" ? 5 : 7],
      ),
    );
    whole.set(bytes);
    bytes = whole;
  }
  native[name](...leading, bytes);
  if (pixels) native.pixelStorei(GL.UNPACK_ROW_LENGTH, rowLength);
}

export function sizeOf(source: unknown): number[] {
  const { naturalWidth, naturalHeight, width, height } = source as HTMLImageElement;
  return [naturalWidth ?? width, naturalHeight ?? height];
}

/** For `readPixels`, as fresh memory costs more than the reading. */
let spare = new Uint8Array(0);

export const TEXTURE_METHODS: Record<string, Method> = {
  pixelStorei({ native, unpack }, name: number, value: number) {
    // The binding's own flip and premultiplication are wrong for most formats.
    if (name === GL.UNPACK_FLIP_Y_WEBGL) unpack.flipsY = Boolean(value);
    else if (name === GL.UNPACK_PREMULTIPLY_ALPHA_WEBGL) unpack.premultiplies = Boolean(value);
    else native.pixelStorei(name, Number(value));
  },
  texImage2D(page, ...given: number[]) {
    const args = given.length === 6 ? given.toSpliced(3, 0, ...sizeOf(given[5]), 0) : given;
    upload(page, "texImage2D", args.slice(0, 8), args.slice(3), args[8], args[9]);
  },
  texSubImage2D(page, ...given: number[]) {
    const args = given.length === 7 ? given.toSpliced(4, 0, ...sizeOf(given[6])) : given;
    upload(page, "texSubImage2D", args.slice(0, 8), args.slice(4), args[8], args[9]);
  },
  texImage3D: (page, ...args: number[]) =>
    upload(page, "texImage3D", args.slice(0, 9), args.slice(3), args[9], args[10]),
  texSubImage3D: (page, ...args: number[]) =>
    upload(page, "texSubImage3D", args.slice(0, 10), args.slice(5), args[10], args[11]),

  readPixels(
    { native, packed },
    x: number,
    y: number,
    width: number,
    height: number,
    format: number,
    type: number,
    into: ArrayBufferView | number,
    offset = 0,
  ) {
    // The binding writes as far as it likes, so it gets a buffer that is surely long enough.
    const length = alignedTo(native.getParameter(GL.PACK_ALIGNMENT), width * bytesPerPixel(format, type)) * height;
    if (spare.length !== length) spare = new Uint8Array(length);
    const read = spare.fill(0);
    const buffer = native.getParameter(GL.PIXEL_PACK_BUFFER_BINDING) as number;
    native.bindBuffer(GL.PIXEL_PACK_BUFFER, 0);
    native.readPixels(x, y, width, height, format, type, read);
    native.bindBuffer(GL.PIXEL_PACK_BUFFER, buffer);
    if (typeof into === "number")
      packed.set(
        buffer,
        Buffer.concat([(packed.get(buffer) ?? Buffer.alloc(0)).subarray(0, into), read], into + read.length),
      );
    else bytesIn(into, offset).set(read.subarray(0, bytesIn(into, offset).length));
  },
  getBufferSubData(page, target: number, from: number, into: ArrayBufferView, offset = 0, length = 0) {
    const stored =
      target === GL.PIXEL_PACK_BUFFER &&
      page.packed.get(page.native.getParameter(GL.PIXEL_PACK_BUFFER_BINDING) as number);
    const bytes = bytesIn(into, offset, length);
    bytes.set((stored || page.lacks("getBufferSubData")).subarray(from, from + bytes.length));
  },
  ...Object.fromEntries(
    ["Image2D", "SubImage2D", "Image3D", "SubImage3D"].map((name) => [
      `compressedTex${name}`,
      (page: PageContext) => page.lacks("compressed textures"),
    ]),
  ),
};
