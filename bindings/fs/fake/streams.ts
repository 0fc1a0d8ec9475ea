import type { EventEmitter } from "node:events";
import fs, { type ReadStream, type WriteStream } from "node:fs";
import { toOptions } from "./arguments.js";
import type { Member } from "./forms.js";

// Taken as the module loads, since graceful-fs replaces them.
const { ReadStream: NodeReadStream, WriteStream: NodeWriteStream } = fs;

export interface Streams {
  createReadStream(path: unknown, options?: unknown): ReadStream;
  createWriteStream(path: unknown, options?: unknown): WriteStream;
}

type Handle = EventEmitter & { fd: number; close(): Promise<void> };

/** Node's own streams, which take the calls that they make as an option. */
export function streamCalls({ open, close, read, write, writev, fsync }: Record<string, Member>): Streams {
  function create<S extends ReadStream | WriteStream>(kind: new () => S, path: unknown, given: unknown): S {
    const options = toOptions(given);
    const calls = { open, close, read, write, writev, fsync, ...(options.fs as object) };
    if (typeof options.fd !== "object" || options.fd === null)
      return Reflect.construct(kind, [path, { ...options, fs: calls }]) as S;

    const handle = options.fd as Handle;
    calls.close = (_, done) => handle.close().then(() => (done as Member)(), done as Member);
    // A closed handle's stream fails as it reads or writes, and the number must not be that of another file.
    const fd = handle.fd === -1 ? 2 ** 31 - 1 : handle.fd;
    const stream = Reflect.construct(kind, [undefined, { ...options, fd, fs: calls }]) as S;
    handle.once("close", () => stream.close());
    return stream;
  }
  return {
    createReadStream: (path, options) => create(NodeReadStream as new () => ReadStream, path, options),
    createWriteStream: (path, options) => create(NodeWriteStream as new () => WriteStream, path, options),
  };
}
