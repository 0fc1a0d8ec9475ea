import { Writable, type Readable } from "node:stream";
import { carry, currentScope } from "../../../src/runtime/scope.js";
import { builtin } from "../../support/builtin.js";
import { readableOf, references } from "./pipes.js";

/** `process.stdout` or `stderr`. */
class Output extends Writable {
  readonly _isStdio = true;
  readonly #chunks: Buffer[];
  readonly #sources = new Set<Readable>();

  constructor(
    readonly fd: number,
    chunks: Buffer[],
  ) {
    super({ emitClose: false });
    this.#chunks = chunks;
    this.on("pipe", (source) => this.#sources.add(source)).on("unpipe", (source) => this.#sources.delete(source));
  }

  override _write(chunk: Buffer, _: unknown, done: () => void): void {
    this.#chunks.push(Buffer.from(chunk));
    done();
  }

  /** It stays open. `pipe` and `pipeline` spare the real one, but do not know this for it. */
  override end(...args: unknown[]): this {
    const callback = typeof args.at(-1) === "function" ? (args.pop() as () => void) : undefined;
    if (args[0] != null) this.write(...(args as [string]));
    process.nextTick(() => {
      callback?.();
      // "finish" would cut off the other sources.
      if ([...this.#sources].every((source) => source.readableEnded)) this.emit("finish");
    });
    return this;
  }
}

function terminal(stream: Writable): object {
  const size = { columns: 80, rows: 24 };
  const cursor = (["clearLine", "clearScreenDown", "cursorTo", "moveCursor"] as const).map((name) => [
    name,
    (...args: unknown[]) => Reflect.apply(builtin("node:readline")![name], undefined, [stream, ...args]) as boolean,
  ]);
  return {
    isTTY: true,
    ...size,
    ...references,
    ...Object.fromEntries(cursor),
    getWindowSize(this: typeof size) {
      return [this.columns, this.rows];
    },
    getColorDepth: () => 8,
    hasColors: (count: unknown) => typeof count !== "number" || count <= 256,
  };
}

/** The test feeds `stream` from outside the call that reads it, whose bindings must still hold in its listeners. */
function keepBindings(stream: Readable): void {
  const emit = stream.emit.bind(stream);
  stream.on("newListener", () => {
    if (currentScope()) stream.emit = carry(emit);
  });
}

/** The standard streams. Each is made when it is first used, as most tests use none. */
export class Streams {
  readonly written = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  #stdin: Readable | undefined;
  #stdout: Writable | undefined;
  #stderr: Writable | undefined;

  constructor(
    private readonly input: string | Uint8Array | Readable,
    private readonly isTTY: boolean,
  ) {}

  get stdin(): Readable {
    if (this.#stdin) return this.#stdin;
    const { input, isTTY } = this;
    const stream = typeof input === "object" && "pipe" in input ? input : readableOf(Buffer.from(input));
    keepBindings(stream);
    const setRawMode = (mode: boolean): Readable => Object.assign(stream, { isRaw: !!mode });
    const extras = isTTY && { isTTY, isRaw: false, setRawMode };
    return (this.#stdin = Object.assign(stream, { fd: 0 }, !("ref" in stream) && references, extras));
  }

  get stdout(): Writable {
    return (this.#stdout ??= this.#output(1, this.written.stdout));
  }

  get stderr(): Writable {
    return (this.#stderr ??= this.#output(2, this.written.stderr));
  }

  #output(fd: number, chunks: Buffer[]): Writable {
    const stream = new Output(fd, chunks);
    return Object.assign(stream, this.isTTY && terminal(stream));
  }
}

/** Apart from the rest of the fake, since V8 keeps whatever an accessor can see until a full collection. */
export const streamMembers = (streams: Streams): object => ({
  get stdin() {
    return streams.stdin;
  },
  get stdout() {
    return streams.stdout;
  },
  get stderr() {
    return streams.stderr;
  },
  output: {
    get stdout() {
      return Buffer.concat(streams.written.stdout).toString();
    },
    get stderr() {
      return Buffer.concat(streams.written.stderr).toString();
    },
  },
});
