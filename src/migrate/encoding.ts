import { decodeSource } from "../source/files.js";

/** `text` in the encoding, and with the byte-order mark, of `original`. */
export function encodeLike(original: Buffer | undefined, text: string): Buffer {
  const mark = original?.subarray(0, 3).toString("hex") ?? "";
  if (mark.startsWith("fffe")) return Buffer.from(`\uFEFF${text}`, "utf16le");
  if (mark.startsWith("feff")) return Buffer.from(`\uFEFF${text}`, "utf16le").swap16();
  return Buffer.from(mark === "efbbbf" ? `\uFEFF${text}` : text);
}

/** False for a legacy code page, whose bytes would be lost on the way through text. */
export const survivesDecoding = (bytes: Buffer): boolean => encodeLike(bytes, decodeSource(bytes)).equals(bytes);
