import { EventEmitter } from "node:events";
import type { ReadStream, WriteStream } from "node:fs";
import { createInterface, type Interface } from "node:readline";
import { handleCalls, transfers } from "../members.js";
import { toObject } from "./arguments.js";
import { calls, type CallName } from "./calls/index.js";
import { withBuffer } from "./calls/transfers.js";
import { coded, unmodelled } from "./errors.js";
import type { Machine } from "./machine.js";
import type { Streams } from "./streams.js";
import { promiseOf, takesTurns } from "./tasks.js";

export class FileHandle extends EventEmitter {
  readonly #machine: Machine;
  readonly #streams: Streams;
  readonly #running = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;
  #hasWebStream = false;

  constructor(
    public fd: number,
    machine: Machine,
    streams: Streams,
  ) {
    super();
    this.#machine = machine;
    this.#streams = streams;
  }

  static {
    for (const [method, name] of Object.entries(handleCalls)) {
      const value = function (this: FileHandle, ...args: unknown[]): Promise<unknown> {
        return FileHandle.perform(this, name, args);
      };
      Object.defineProperty(this.prototype, method, { value, writable: true, configurable: true });
    }
  }

  /** Makes a call on the handle's descriptor. */
  static async perform(handle: FileHandle, name: CallName, given: unknown[]): Promise<unknown> {
    if (handle.fd === -1) throw Object.assign(new Error("file closed"), { code: "EBADF", syscall: name });
    const args = name === "read" ? withBuffer(given) : given;
    const running = handle.#start(name, handle.fd, args);
    handle.#running.add(running);
    try {
      const result = await running;
      const names = transfers[name];
      return names ? { __proto__: null, [names[0]]: result, [names[1]]: args[0] } : result;
    } finally {
      handle.#running.delete(running);
    }
  }

  #start(name: CallName, fd: number, args: unknown[] = []): Promise<unknown> {
    return promiseOf(this.#machine, () => calls[name]({ machine: this.#machine, form: "promise" }, fd, ...args));
  }

  async #close(): Promise<void> {
    const { fd } = this;
    // Without turns, calls take effect in the order in which they were made.
    if (!takesTurns(this.#machine)) this.fd = -1;
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
    this.fd = -1;
    await this.#start("close", fd);
  }

  /** Waits for the calls that have begun. */
  close = (): Promise<void> => {
    if (this.fd === -1) return Promise.resolve();
    if (this.#closing) return this.#closing;
    this.#closing = this.#close();
    this.emit("close");
    return this.#closing;
  };

  getAsyncId(): never {
    throw unmodelled("FileHandle.getAsyncId", "Test that in a real folder.");
  }

  createReadStream(options?: object): ReadStream {
    return this.#streams.createReadStream(undefined, { ...options, fd: this });
  }

  createWriteStream(options?: object): WriteStream {
    return this.#streams.createWriteStream(undefined, { ...options, fd: this });
  }

  readLines(options?: object): Interface {
    return createInterface({ input: this.createReadStream(options), crlfDelay: Infinity });
  }

  readableWebStream(options?: object): ReadableStream {
    const refusal = this.fd === -1 ? "closed" : this.#closing ? "closing" : this.#hasWebStream && "locked";
    if (refusal) throw coded("ERR_INVALID_STATE", new Error(`Invalid state: The FileHandle is ${refusal}`));
    const { autoClose } = toObject(options);
    this.#hasWebStream = true;
    const end = async (): Promise<void> => (autoClose ? this.close() : undefined);
    return new ReadableStream({
      type: "bytes",
      autoAllocateChunkSize: 16_384,
      cancel: end,
      pull: async (controller) => {
        const request = (controller as unknown as { byobRequest: { view: Uint8Array; respond(count: number): void } })
          .byobRequest;
        const { bytesRead } = (await FileHandle.perform(this, "read", [request.view])) as { bytesRead: number };
        if (bytesRead === 0) await end().then(() => controller.close());
        request.respond(bytesRead);
      },
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
