import { EventEmitter } from "node:events";
import type { ReadStream, WriteStream } from "node:fs";
import { createInterface, type Interface } from "node:readline";
import { Readable } from "node:stream";
import { toBytes, toOptions, type Options } from "./arguments.js";
import { deferred, readArguments, transfers, type Call, type Calls } from "./callbacks.js";
import { pathCalls } from "./names.js";
import type { Streams } from "./streams.js";

/** The methods of a `FileHandle`, and the call that each makes on its descriptor. */
const handleCalls = {
  ...{ chmod: "fchmod", chown: "fchown", stat: "fstat", utimes: "futimes", truncate: "ftruncate" },
  ...{ sync: "fsync", datasync: "fdatasync", read: "read", readv: "readv", write: "write", writev: "writev" },
  ...{ readFile: "readFile", writeFile: "writeFile", appendFile: "appendFile" },
};

/** The promise forms of `writeFile` and `appendFile` also take streams and other iterables. */
const isChunked = (data: unknown): boolean =>
  typeof data === "object" &&
  data !== null &&
  !ArrayBuffer.isView(data) &&
  (Symbol.iterator in data || Symbol.asyncIterator in data);

async function gathered(data: unknown, options: unknown): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of data as AsyncIterable<unknown>)
    chunks.push(toBytes(chunk, toOptions(options as Options).encoding));
  return Buffer.concat(chunks);
}

function promised(name: string, call: Call): Call {
  return async (first, ...given) => {
    const target = first instanceof FileHandle ? first.fd : first;
    if (target === -1) throw Object.assign(new Error("file closed"), { code: "EBADF", syscall: name });
    const rest = name === "read" ? readArguments(given) : given;
    if ((name === "writeFile" || name === "appendFile") && isChunked(rest[0]))
      rest[0] = await gathered(rest[0], rest[1]);
    const result = await deferred(call, [target, ...rest]);
    const names = transfers[name];
    return names ? { __proto__: null, [names[0]]: result, [names[1]]: rest[0] } : result;
  };
}

class FileHandle extends EventEmitter {
  readonly #close: Call;
  readonly #streams: Streams;

  constructor(
    public fd: number,
    sync: Calls,
    streams: Streams,
  ) {
    super();
    this.#close = sync.closeSync!;
    this.#streams = streams;
    for (const [method, name] of Object.entries(handleCalls)) {
      const value = promised(name, sync[`${name}Sync`]!).bind(undefined, this);
      Object.defineProperty(this, method, { value, writable: true, configurable: true });
    }
  }

  close = async (): Promise<void> => {
    const { fd } = this;
    if (fd === -1) return;
    this.fd = -1;
    this.emit("close");
    await deferred(this.#close, [fd]);
  };

  createReadStream(options?: object): ReadStream {
    return this.#streams.createReadStream("", { ...options, fd: this as never });
  }

  createWriteStream(options?: object): WriteStream {
    return this.#streams.createWriteStream("", { ...options, fd: this as never });
  }

  readLines(options?: object): Interface {
    return createInterface({ input: this.createReadStream(options), crlfDelay: Infinity });
  }

  readableWebStream(): ReadableStream {
    return Readable.toWeb(this.createReadStream({ autoClose: false }));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

/** node:fs/promises, from the synchronous calls. */
export function promiseCalls(sync: Calls, cp: Call, streams: Streams): Calls {
  const special: Calls = {
    cp,
    realpath: (sync.realpathSync as Call & Calls).native!,
    open: (...args) => new FileHandle(sync.openSync!(...args) as number, sync, streams),
  };
  return Object.fromEntries(pathCalls.map((name) => [name, promised(name, special[name] ?? sync[`${name}Sync`]!)]));
}
