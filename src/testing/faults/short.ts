import { isPlainObject } from "../doubles/snapshot.js";
import { bytesOf } from "../expectations/equal.js";

const isViewList = (value: unknown): value is ArrayBufferView[] =>
  Array.isArray(value) && value.length > 0 && value.every((item) => ArrayBuffer.isView(item));

/**
 * The arguments of a read or write, changed so that it moves at most `limit` bytes; or nothing if they hold no data.
 * They follow Node's forms: `(buffer, offset?, length?)`, `(buffer, options)`, `({ buffer })`, `(buffers)` and `(text)`.
 * `first` is the first argument that can be the data, and `isNode` says that the member takes bytes in place of text.
 */
export function shorten(
  args: readonly unknown[],
  limit: number,
  first: number,
  isNode: boolean,
): unknown[] | undefined {
  const isData = (arg: unknown): boolean =>
    ArrayBuffer.isView(arg) || isViewList(arg) || (isPlainObject(arg) && ArrayBuffer.isView(arg.buffer));
  const found = args.findIndex(isData);
  const at = found >= 0 ? found : args.findIndex((arg, index) => index >= first && typeof arg === "string");
  if (at < 0) return undefined;
  const [data, ...after] = args.slice(at);
  const callback = typeof after.at(-1) === "function" ? [after.pop()] : [];
  const cut = (...rest: unknown[]): unknown[] => [...args.slice(0, at), ...rest, ...callback];
  const lengthOf = (view: unknown, offset: unknown, length: unknown): number =>
    Math.min(limit, Number(length ?? (view as ArrayBufferView).byteLength - Number(offset ?? 0)));

  if (typeof data === "string") {
    if (!isNode) return cut(data.slice(0, limit), ...after);
    const bytes = Buffer.from(data, after[1] as BufferEncoding | undefined);
    return cut(bytes, 0, Math.min(limit, bytes.length), after[0] ?? null);
  }
  if (isViewList(data)) {
    let left = limit;
    const take = (view: ArrayBufferView): Uint8Array => {
      const part = bytesOf(view).subarray(0, left);
      left -= part.length;
      return part;
    };
    return cut(data.map(take), ...after);
  }
  if (isPlainObject(data)) return cut({ ...data, length: lengthOf(data.buffer, data.offset, data.length) }, ...after);
  const [offset, length, ...rest] = after;
  if (isPlainObject(offset) && isNode)
    return cut(data, { ...offset, length: lengthOf(data, offset.offset, offset.length) });
  if (isNode) return cut(data, offset ?? 0, lengthOf(data, offset, length), rest[0] ?? null);
  if (typeof offset === "number" && typeof length === "number")
    return cut(data, offset, Math.min(limit, length), ...rest);
  // A lone number after the bytes could be an offset, a length or a position.
  if (typeof offset === "number") return undefined;
  // A view of the same memory, so that a read still fills in the caller's buffer.
  return cut(
    "subarray" in (data as object)
      ? (data as Uint8Array).subarray(0, limit)
      : bytesOf(data as object).subarray(0, limit),
    ...after,
  );
}
