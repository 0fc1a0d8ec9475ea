// `read`, `write` and their vector forms, each of which takes its arguments in many ways.
import { invalidType, outOfRange } from "../../../support/errors.js";
import { invalidValue, toBytes, toFd, toInteger, toObject } from "../arguments.js";
import { job, type Call } from "../tasks.js";
import { read, write } from "./descriptors.js";

/** The asynchronous forms of `read` make a buffer if they are given none. */
export function withBuffer(args: unknown[]): unknown[] {
  if (ArrayBuffer.isView(args[0]) || args.length > 1) return args;
  const options = toObject(args[0] ?? undefined);
  return [options.buffer ?? Buffer.alloc(16_384), options];
}

function toView(buffer: unknown): Buffer {
  if (!ArrayBuffer.isView(buffer))
    throw invalidType("buffer", "an instance of Buffer, TypedArray, or DataView", buffer);
  return toBytes(buffer);
}

function toViews(buffers: unknown): Buffer[] {
  if (!Array.isArray(buffers) || !buffers.every((buffer) => ArrayBuffer.isView(buffer)))
    throw invalidType("buffers", "an ArrayBufferView[]", buffers);
  return buffers.map(toView);
}

function part(bytes: Buffer, offset: number, length: number): Buffer {
  if (offset > bytes.length) throw outOfRange("offset", `<= ${bytes.length}`, offset);
  if (length < 0) throw outOfRange("length", ">= 0", length);
  if (offset + length > bytes.length) throw outOfRange("length", `<= ${bytes.length - offset}`, length);
  return bytes.subarray(offset, offset + length);
}

/** Anything but a whole number means the descriptor's own position. */
const loosePosition = (position: unknown): number | undefined =>
  Number.isSafeInteger(position) && (position as number) >= 0 ? (position as number) : undefined;

const isOptions = (value: unknown): boolean => typeof value === "object" && value !== null;

function spread(options: unknown): unknown[] {
  const { offset, length, position } = toObject(options ?? undefined);
  return [offset, length, position];
}

function scatter(bytes: Uint8Array, views: Buffer[]): number {
  let done = 0;
  for (const view of views) {
    view.set(bytes.subarray(done, done + view.length));
    done += view.length;
  }
  return bytes.length;
}

export const transferCalls = {
  read({ machine, form }, descriptor, buffer, ...rest) {
    const [fd, bytes] = [toFd(descriptor), toView(buffer)];
    const hasOptions =
      form === "callback"
        ? rest.length <= 1
        : form === "sync"
          ? rest.length <= 1 || typeof rest[0] === "object"
          : isOptions(rest[0]);
    const [start, count, at] = hasOptions ? spread(rest[0]) : rest;
    const offset = toInteger("offset", start ?? 0);
    const takesRest = form === "promise" ? (count ?? null) === null : hasOptions && count === undefined;
    const length = takesRest ? bytes.length - offset : (count as number) | 0;
    if (length === 0) return job(() => 0);
    if (bytes.length === 0) throw invalidValue("buffer", buffer, "is empty and cannot be written");
    const view = part(bytes, offset, length);
    const position = loosePosition(toInteger("position", typeof at === "bigint" ? Number(at) : (at ?? -1), -1));
    return job(() => scatter(read(machine, fd, length, position), [view]));
  },

  readv({ machine }, descriptor, buffers, position) {
    const [fd, views] = [toFd(descriptor), toViews(buffers)];
    const length = views.reduce((sum, view) => sum + view.length, 0);
    return job(() => scatter(read(machine, fd, length, loosePosition(position)), views));
  },

  write({ machine }, descriptor, data, ...rest) {
    const fd = toFd(descriptor);
    if (!ArrayBuffer.isView(data)) {
      const [position, encoding] = rest;
      if (encoding === "hex" && typeof data === "string" && data.length % 2 !== 0)
        throw invalidValue("encoding", encoding, `is invalid for data of length ${data.length}`);
      const text = toBytes(data, Buffer.isEncoding(encoding as string) ? encoding : undefined, "buffer");
      return job(() => write(machine, fd, text, loosePosition(position)));
    }
    const [start, length, position] = typeof rest[0] === "object" ? spread(rest[0]) : rest;
    const offset = toInteger("offset", start ?? 0);
    const view = part(
      toBytes(data),
      offset,
      typeof length === "number" ? toInteger("length", length) : data.byteLength - offset,
    );
    return job(() => write(machine, fd, view, loosePosition(position)));
  },

  writev({ machine }, descriptor, buffers, position) {
    const [fd, views] = [toFd(descriptor), toViews(buffers)];
    return job(() => (views.length === 0 ? 0 : write(machine, fd, Buffer.concat(views), loosePosition(position))));
  },
} satisfies Record<string, Call>;
