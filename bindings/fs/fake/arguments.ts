import { constants, type Mode, type OpenMode, type PathLike } from "node:fs";
import { fileURLToPath } from "node:url";
import { invalidType } from "../../support/errors.js";

export type Encoding = BufferEncoding | "buffer" | null | undefined;
export type Options<O = unknown> = (O & { encoding?: Encoding }) | Encoding;

const invalidValue = (message: string): TypeError =>
  Object.assign(new TypeError(message), { code: "ERR_INVALID_ARG_VALUE" });

export function toPath(path: PathLike): string {
  let text: string;
  if (typeof path === "string") text = path;
  else if (ArrayBuffer.isView(path)) text = Buffer.from(path).toString();
  else if (typeof path?.href === "string") text = fileURLToPath(path.href);
  else throw invalidType("path", "of type string or an instance of Buffer or URL", path);
  if (text.includes("\0")) throw invalidValue("The argument 'path' must be without null bytes.");
  return text;
}

export function toOptions<O>(options: Options<O>): Partial<O> & { encoding?: Encoding } {
  const given = (typeof options === "string" ? { encoding: options } : (options ?? {})) as O & { encoding?: Encoding };
  if (given.encoding && given.encoding !== "buffer" && !Buffer.isEncoding(given.encoding))
    throw invalidValue(`The argument 'encoding' is invalid encoding. Received '${given.encoding}'`);
  return given;
}

export function toBytes(data: unknown, encoding?: Encoding): Buffer {
  if (typeof data === "string") return Buffer.from(data, encoding === "buffer" ? undefined : (encoding ?? undefined));
  if (ArrayBuffer.isView(data)) return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  throw invalidType("data", "of type string or an instance of Buffer, TypedArray, or DataView", data);
}

/** A name or a path, in the encoding that the caller asked for. */
export const encoded = (text: string, encoding: Encoding): string | Buffer =>
  encoding === "buffer" ? Buffer.from(text) : Buffer.from(text).toString(encoding ?? "utf8");

export function toMode(mode: Mode | null | undefined, fallback?: number): number {
  const value = typeof mode === "string" && /^[0-7]+$/.test(mode) ? Number.parseInt(mode, 8) : (mode ?? fallback);
  if (typeof value === "string") throw invalidValue(`The argument 'mode' must be an octal string. Received '${mode}'`);
  if (typeof value !== "number") throw invalidType("mode", "of type number", mode);
  return value & 0o7777;
}

export function toFlags(flags: OpenMode | null | undefined): number {
  if (typeof flags === "number") return flags;
  const text = flags ?? "r";
  if (!/^(?:rs?|sr|[wa]x?|x[wa]|as|sa)\+?$/.test(text))
    throw invalidValue(`The argument 'flags' is invalid. Received '${text}'`);
  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_EXCL } = constants;
  const access = text.includes("+") ? O_RDWR : text.includes("r") ? O_RDONLY : O_WRONLY;
  const bits = { w: O_CREAT | O_TRUNC, a: O_CREAT | O_APPEND, x: O_EXCL };
  return Object.entries(bits).reduce((all, [letter, bit]) => (text.includes(letter) ? all | bit : all), access);
}
