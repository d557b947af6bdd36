import zlib from "node:zlib";

export const PNG_SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");

export interface Chunk {
  type: string;
  data: Buffer;
}

/** zlib.crc32 came in Node 20.15. Before that, gzip's trailer holds the same sum. */
function crc32(bytes: Buffer): number {
  if (zlib.crc32) return zlib.crc32(bytes);
  const stored = zlib.gzipSync(bytes, { level: 0 });
  return stored.readUInt32LE(stored.length - 8);
}

export function joinChunks(chunks: Chunk[]): Buffer {
  const framed = chunks.map(({ type, data }) => {
    const bytes = Buffer.allocUnsafe(data.length + 12);
    bytes.writeUInt32BE(data.length);
    bytes.write(type, 4, "latin1");
    data.copy(bytes, 8);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
    return bytes;
  });
  return Buffer.concat([PNG_SIGNATURE, ...framed]);
}

/** The chunks up to and with IEND, or nothing if the file stops before that. */
export function splitChunks(png: Buffer): Chunk[] | undefined {
  const chunks: Chunk[] = [];
  for (let at = PNG_SIGNATURE.length; at + 12 <= png.length; at += png.readUInt32BE(at) + 12) {
    const type = png.toString("latin1", at + 4, at + 8);
    chunks.push({ type, data: png.subarray(at + 8, at + 8 + png.readUInt32BE(at)) });
    if (type === "IEND") return chunks;
  }
  return undefined;
}

export function textChunk(keyword: string, text: string): Chunk {
  return { type: "tEXt", data: Buffer.from(`${keyword}\0${text}`, "latin1") };
}

export function findText(chunks: Chunk[], keyword: string): string | undefined {
  const texts = chunks.filter(({ type }) => type === "tEXt").map(({ data }) => data.toString("latin1"));
  return texts.find((text) => text.startsWith(`${keyword}\0`))?.slice(keyword.length + 1);
}
