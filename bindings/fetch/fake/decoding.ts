import { builtin } from "../../support/builtin.js";

/** Up to this many bytes, a compressed body is decoded as it comes. The rest waits for its end. */
const mostStreamed = 1 << 18;

const isZlib = (bytes: Uint8Array): boolean => (bytes[0]! & 15) === 8 && ((bytes[0]! << 8) | bytes[1]!) % 31 === 0;

/** A route may give the text itself under the header that came with it, so what is not encoded passes as it is. */
function decode(bytes: Uint8Array, coding: string): Uint8Array {
  const zlib = builtin("node:zlib")!;
  const partial = { finishFlush: zlib.constants.Z_SYNC_FLUSH };
  if (coding.endsWith("gzip")) return bytes[0] === 0x1f ? zlib.gunzipSync(bytes, partial) : bytes;
  if (coding === "deflate" && isZlib(bytes)) return zlib.inflateSync(bytes, partial);
  // These have no signature.
  try {
    return coding === "br" ? zlib.brotliDecompressSync(bytes) : zlib.inflateRawSync(bytes);
  } catch {
    return bytes;
  }
}

/**
 * Undoes a `content-encoding`. It does so synchronously, since a fake clock would overtake zlib's threads.
 * `read` and the result give nothing at the end.
 */
export function decoding(
  read: () => Promise<Uint8Array | undefined>,
  header: string | null,
): () => Promise<Uint8Array | undefined> {
  const codings = header?.toLowerCase().split(/\s*,\s*/);
  if (!codings?.every((coding) => /^((x-)?gzip|deflate|br)$/.test(coding)) || !builtin("node:zlib")) return read;
  const chunks: Uint8Array[] = [];
  let [size, given, isOver] = [0, 0, false];
  return async () => {
    while (!isOver) {
      const chunk = await read();
      if (chunk) [chunks[chunks.length], size] = [chunk, size + chunk.length];
      else isOver = true;
      const canStream = size <= mostStreamed && codings.every((coding) => coding.endsWith("gzip"));
      if (!isOver && !canStream) continue;
      const fresh = codings.reduceRight<Uint8Array>(decode, Buffer.concat(chunks)).subarray(given);
      given += fresh.length;
      if (fresh.length > 0) return fresh;
    }
    return undefined;
  };
}
