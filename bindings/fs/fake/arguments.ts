import { isUtf8 } from "node:buffer";
import { constants } from "node:fs";
import { fileURLToPath } from "node:url";
import { inspect, types } from "node:util";
import { invalidType, outOfRange } from "../../support/errors.js";
import { coded, unmodelled } from "./errors.js";

export type Encoding = BufferEncoding | "buffer" | null | undefined;
export type Options = Record<string, unknown> & { encoding?: Encoding; signal?: AbortSignal };

export const invalidValue = (name: string, value: unknown, reason = "is invalid"): TypeError =>
  coded("ERR_INVALID_ARG_VALUE", new TypeError(`The argument '${name}' ${reason}. Received ${inspect(value)}`));

export function toPath(path: unknown, name = "path"): string {
  let text: string;
  if (typeof path === "string") text = path;
  else if (types.isUint8Array(path)) {
    if (!isUtf8(path)) throw unmodelled("names that are not UTF-8", "Test those in a real folder.");
    text = Buffer.from(path).toString();
  } else if ((path as URL | undefined)?.href && (path as URL).protocol) text = fileURLToPath((path as URL).href);
  else throw invalidType(name, "of type string or an instance of Buffer or URL", path);
  if (text.includes("\0")) throw invalidValue(name, path, "must be a string, Uint8Array, or URL without null bytes");
  return text;
}

export function toInteger(name: string, value: unknown, least = 0, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== "number") throw invalidType(name, "of type number", value);
  if (!Number.isInteger(value)) throw outOfRange(name, "an integer", value);
  if (value < least || value > most) throw outOfRange(name, `>= ${least} && <= ${most}`, value);
  return value;
}

export const toFd = (fd: unknown): number => toInteger("fd", fd, 0, 2 ** 31 - 1);

/** Where either a path or a descriptor will do. */
export const toFile = (file: unknown): string | number =>
  typeof file === "number" && file === (file | 0) ? toFd(file) : toPath(file);

export function toObject(options: unknown, name = "options"): Options {
  if (options === undefined) return {};
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw invalidType(name, "of type object", options);
  return options as Options;
}

export function toBoolean(options: Options, name: string, usual = false): boolean {
  const value = options[name] === undefined ? usual : options[name];
  if (typeof value !== "boolean") throw invalidType(`options.${name}`, "of type boolean", value);
  return value;
}

/** Options that can also be given as just an encoding. */
export function toOptions(options: unknown): Options {
  if (options === undefined || options === null || typeof options === "function") return {};
  if (typeof options !== "string" && typeof options !== "object")
    throw invalidType("options", "one of type string or object", options);
  const given = (typeof options === "string" ? { encoding: options } : options) as Options;
  const { encoding, signal } = given;
  if (encoding && encoding !== "buffer" && !Buffer.isEncoding(encoding))
    throw invalidValue("encoding", encoding, "is invalid encoding");
  if (signal !== undefined && (typeof signal !== "object" || signal === null || !("aborted" in signal)))
    throw invalidType("options.signal", "an instance of AbortSignal", signal);
  return given;
}

/** A view's own bytes, not a copy: Node reads them when the write takes place. */
export function toBytes(data: unknown, encoding?: unknown, name = "data"): Buffer {
  if (typeof data === "string") return Buffer.from(data, (encoding || undefined) as BufferEncoding);
  if (ArrayBuffer.isView(data)) return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  throw invalidType(name, "of type string or an instance of Buffer, TypedArray, or DataView", data);
}

/** A name or a path, in the encoding that the caller asked for. */
export const encoded = (text: string, encoding: Encoding): string | Buffer =>
  encoding === "buffer" ? Buffer.from(text) : encoding ? Buffer.from(text).toString(encoding) : text;

export function toMode(mode: unknown, usual?: number): number {
  if (typeof mode !== "string") return toInteger("mode", mode ?? usual, 0, 2 ** 32 - 1) & 0o7777;
  if (!/^[0-7]+$/.test(mode)) throw invalidValue("mode", mode, "must be a 32-bit unsigned integer or an octal string");
  return Number.parseInt(mode, 8) & 0o7777;
}

/** The mode of `access` or `copyFile`. */
export function toBits(mode: unknown): number {
  if (typeof mode !== "number" && mode !== undefined && mode !== null)
    throw invalidType("mode", "of type number", mode);
  if (!((mode ?? 0) > -1 && (mode ?? 0) < 8)) throw outOfRange("mode", ">= 0 && <= 7", mode);
  return (mode ?? 0) | 0;
}

/** In milliseconds, from a date or from seconds. A negative number means the present. */
export function toTime(time: unknown, now: () => number): number {
  if (types.isDate(time)) return time.getTime();
  const isText = typeof time === "string" && !Number.isNaN(Number(time));
  if (!isText && !Number.isFinite(time)) throw invalidType("time", "an instance of Date or an Time in seconds", time);
  return !isText && (time as number) < 0 ? now() : Math.round(Number(time) * 1e6) / 1e3;
}

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_EXCL } = constants;
// Windows has no such flags.
export const { O_SYNC = 0o4010000, O_DSYNC = 0o10000 } = constants as Partial<typeof constants>;

export function toFlags(flags: unknown): number {
  if (typeof flags === "number") return toInteger("flags", flags, -(2 ** 31), 2 ** 31 - 1);
  const text = flags ?? "r";
  if (typeof text !== "string" || !/^(?:rs?|sr|[wa]x?|x[wa]|as|sa)\+?$/.test(text)) throw invalidValue("flags", flags);
  const has = (letter: string, bits: number): number => (text.includes(letter) ? bits : 0);
  const access = text.includes("+") ? O_RDWR : text.includes("r") ? O_RDONLY : O_WRONLY;
  return access | has("w", O_CREAT | O_TRUNC) | has("a", O_CREAT | O_APPEND) | has("x", O_EXCL) | has("s", O_SYNC);
}
