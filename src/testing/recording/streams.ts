import type { DuplexOptions } from "node:stream";
import { viewOf } from "./bytes.js";
import { define } from "./decode.js";
import { builtin } from "./error.js";
import type { Shape } from "./format.js";
import { forwardMembers } from "./objects.js";
import type { Link, StandIn } from "./stand-in.js";

/**
 * A stream is recorded by its traffic and not by its methods. So `pipe`, `for await` and node:http work on the
 * stand-in, and no file depends on how one release of Node implements them.
 */
export function streamStandIn(link: Link, shape: Shape): StandIn {
  const options = shape.options as DuplexOptions & { readable?: boolean; writable?: boolean };
  const closing = { sawEnd: false, sawClose: false, isFinished: false, emit: undefined as (() => void) | undefined };

  const stream = new (builtin("node:stream").Duplex)({
    ...options,
    emitClose: false,
    read: () => link.demand(true),
    write: (chunk, _, done) => void link.attempt("write", [chunk, (error?: Error) => done(error)]),
    writev: options.writableObjectMode
      ? undefined
      : (chunks, done) => {
          const bytes = Buffer.concat(chunks.map(({ chunk }) => chunk as Buffer));
          link.attempt("write", [bytes, (error?: Error) => done(error)]);
        },
    final(done) {
      const finished = (error?: Error): void => ((closing.isFinished = !error), done(error));
      link.attempt("end", [finished]);
    },
    destroy(error, done) {
      // A socket says whether it had an error.
      const emit = (): boolean =>
        stream.emit("close", ...(shape.methods.includes("setNoDelay") ? [error !== null] : []));
      const willClose = !closing.sawClose && link.attempt("destroy", []) && !closing.sawClose;
      done(error);
      if (willClose) closing.emit = emit;
      else process.nextTick(emit);
    },
  });
  forwardMembers(stream, link, shape);
  define(stream, "destroySoon", () => stream.end(() => stream.destroy()), false);

  function closed(): void {
    closing.sawClose = true;
    if (closing.emit) return process.nextTick(closing.emit);
    // After a clean end the stream closes by itself, once the code has read what is left.
    if ((closing.sawEnd || !options.readable) && (closing.isFinished || !options.writable)) return;
    if (closing.sawEnd && !stream.readableEnded) stream.once("end", () => stream.destroy());
    else stream.destroy();
  }

  return {
    value: stream,
    receive(name, args) {
      if (name === "data") link.demand(stream.push(args[0], options.encoding));
      else if (name === "error") stream.destroy(args[0] as Error);
      else if (name === "close") closed();
      else if (name !== "end") stream.emit(name, ...args);
      else {
        closing.sawEnd = true;
        stream.push(null);
        stream.read(0);
      }
    },
  };
}

/** A response's body is a byte stream, which can be read into the caller's own buffer. */
export function webStreamStandIn(link: Link, isBody: boolean): StandIn {
  let controller: (ReadableStreamDefaultController & { byobRequest?: { respond(count: 0): void } | null }) | undefined;
  const source = {
    type: (isBody ? "bytes" : undefined) as undefined,
    start: (given: ReadableStreamDefaultController) => void (controller = given),
    pull: () => link.demand(true),
    cancel: () => void ((controller = undefined), link.attempt("cancel", [])),
  };
  function enqueue(chunk: unknown): void {
    if (!isBody) return controller?.enqueue(chunk);
    if (!ArrayBuffer.isView(chunk)) return controller?.error(new TypeError("Received non-Uint8Array chunk"));
    // A byte stream takes over the memory of a chunk, and refuses an empty one.
    if (chunk.byteLength > 0) controller?.enqueue(new Uint8Array(viewOf(chunk)));
    else link.demand(true);
  }
  return {
    value: new ReadableStream(source, { highWaterMark: 0 }),
    receive(name, [value]) {
      if (name === "data") return enqueue(value);
      if (name !== "end") return controller?.error(value);
      controller?.close();
      controller?.byobRequest?.respond(0);
    },
  };
}

export function signalStandIn(): StandIn {
  const controller = new AbortController();
  return { value: controller.signal, receive: (_, [reason]) => controller.abort(reason) };
}

export function promiseStandIn(): StandIn {
  let settlers: Record<string, (value: unknown) => void>;
  const value = new Promise((resolve, reject) => (settlers = { resolve, reject }));
  return { value, receive: (name, [outcome]) => settlers[name]!(outcome) };
}
