import { createReadStream, createWriteStream, type PathLike } from "node:fs";
import type { Fs } from "../policy.js";
import { toOptions, type Options } from "./arguments.js";
import type { Call, Calls } from "./callbacks.js";

export type Streams = Pick<Fs, "createReadStream" | "createWriteStream">;

type StreamOptions = Options<{ fd?: number | { fd: number; close(): Promise<void> }; fs?: object }>;

/** Node's own streams, which take the calls that they make as an option. */
export function streamCalls({ open, close, read, write, writev, fsync }: Calls): Streams {
  function settings(options: StreamOptions): object {
    const { fd, fs: overrides, ...rest } = toOptions(options);
    const fs = { open, close, read, write, writev, fsync, ...overrides };
    if (typeof fd !== "object" || fd === null) return { ...rest, fd, fs };
    const closeHandle: Call = (_, done) => fd.close().then(() => (done as Call)(), done as Call);
    return { ...rest, fd: fd.fd, fs: { ...fs, close: closeHandle } };
  }
  return {
    createReadStream: (path: PathLike, options) => createReadStream(path, settings(options as StreamOptions)),
    createWriteStream: (path: PathLike, options) => createWriteStream(path, settings(options as StreamOptions)),
  };
}
