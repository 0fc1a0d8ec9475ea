import { builtin } from "./error.js";
import type { JsonObject } from "./format.js";

export type Bytes = ArrayBufferView | ArrayBuffer;

/** It goes by tag, since `instanceof` fails across the realms that Jest makes. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const isBytes = (value: unknown): value is Bytes => ArrayBuffer.isView(value) || tagOf(value) === "ArrayBuffer";

/** The same memory, not a copy. */
export const viewOf = (bytes: Bytes): Buffer =>
  ArrayBuffer.isView(bytes) ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength) : Buffer.from(bytes);

export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null || tagOf(value) !== "Object") return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, "isPrototypeOf"));
}

/** The most readable spelling that loses nothing. */
export function spell(bytes: Buffer): JsonObject {
  const text = builtin("node:buffer").isUtf8(bytes) ? bytes.toString() : undefined;
  // eslint-disable-next-line no-control-regex -- control characters are what marks binary data
  if (text !== undefined && !/[\0-\x08\x0b\x0c\x0e-\x1a\x7f]/.test(text)) return { text };
  return bytes.length <= 256 ? { hex: bytes.toString("hex") } : { base64: bytes.toString("base64") };
}

export function unspell({ text, hex, base64 }: JsonObject): Buffer {
  if (typeof text === "string") return Buffer.from(text);
  return typeof hex === "string" ? Buffer.from(hex, "hex") : Buffer.from(base64 as string, "base64");
}

/** Other bytes, of the same type. */
export const withBytes = ({ type }: JsonObject, bytes: Buffer): JsonObject =>
  ({ $: "bytes", ...(type && { type }), ...spell(bytes) }) as JsonObject;

export function encodeBytes(bytes: Bytes): JsonObject {
  return { $: "bytes", ...(Buffer.isBuffer(bytes) ? {} : { type: tagOf(bytes) }), ...spell(viewOf(bytes)) };
}

export const byteTypes = /^(ArrayBuffer|DataView|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;

export function decodeBytes(json: JsonObject): Bytes {
  const bytes = unspell(json);
  if (json.type === undefined) return bytes;
  const { buffer } = new Uint8Array(bytes);
  if (json.type === "ArrayBuffer") return buffer;
  return new (Reflect.get(globalThis, json.type as string) as new (buffer: ArrayBuffer) => Bytes)(buffer);
}
