// The pipes between a program and its parent.
import { Readable, Writable } from "node:stream";
import { nextTurn, step } from "../../support/turns.js";
import { systemError } from "./errors.js";

/** What Linux holds of a program's input before the writer has to wait. */
export const capacity = 208 * 1024;
const mostPerRead = 64 * 1024;

/** Node's pipes are sockets, and code calls these on them. */
export const references = {
  ref<Self>(this: Self): Self {
    return this;
  },
  unref<Self>(this: Self): Self {
    return this;
  },
};

export function readableOf(bytes: Uint8Array): Readable {
  const stream = new Readable({ read() {} });
  if (bytes.length > 0) stream.push(bytes);
  stream.push(null);
  return stream;
}

/** A program's standard input. */
export class Inlet {
  readonly reader = new Readable({ highWaterMark: capacity, read: () => this.#release() });
  readonly writer: Writable;
  #waiting: ((error?: Error) => void) | undefined;

  constructor() {
    const write = (chunk: Buffer, _: unknown, done: (error?: Error) => void): void => {
      this.#waiting = done;
      if (this.reader.push(Buffer.from(chunk))) this.#release();
    };
    const finish = (error: Error | null, done: (error: Error | null) => void): void => {
      if (!this.reader.destroyed) this.reader.push(null);
      done(error);
    };
    this.writer = Object.assign(new Writable({ write, destroy: finish }), references);
  }

  /** The program has ended. */
  close(): void {
    this.reader.destroy();
    if (this.#waiting) this.#release(systemError("EPIPE", "write"));
    else this.writer.destroy();
  }

  #release(error?: Error): void {
    const done = this.#waiting;
    this.#waiting = undefined;
    done?.(error);
  }
}

/** A program's standard output or error. Its bytes arrive in turns of their own, so "exit" can overtake them. */
export class Outlet {
  readonly reader: Readable = Object.assign(new Readable({ read() {} }), references);
  readonly #unsent: (Buffer | null)[] = [];

  constructor(private readonly name: string) {}

  /** `null` is the end. */
  send(bytes: Buffer | null): void {
    if (this.#unsent.push(bytes) === 1) this.#schedule();
  }

  #schedule(): void {
    nextTurn(() => this.#deliver(), this, this.#unsent[0] ? `${this.name} arrives` : undefined);
  }

  #deliver(): void {
    for (let bytes; (bytes = this.#unsent[0]) !== undefined && !this.reader.destroyed;) {
      const most = bytes ? Math.min(bytes.length, mostPerRead) : 0;
      const limit = bytes
        ? step({ device: "process", name: "output", target: this.name, bytes: most })?.limit
        : undefined;
      const piece = bytes && bytes.subarray(0, limit ?? most);
      if (piece?.length === bytes?.length) this.#unsent.shift();
      else this.#unsent[0] = bytes!.subarray(piece!.length);
      if (limit !== undefined && this.#unsent.length > 0) return (this.#schedule(), void this.reader.push(piece));
      this.reader.push(piece);
    }
  }
}
