import type { EventEmitter } from "node:events";
import type { Duplex } from "node:stream";
import type { Tasks } from "./tasks.js";

export interface Sink {
  emit(name: string, ...args: unknown[]): void;
  settle(kind: "resolve" | "reject", value: unknown): void;
  isListening(name: string): boolean;
  readonly tasks: Tasks;
}

/** What a stand-in can ask of the real handle, without it being an action. */
export interface Tap {
  watch?(name: string): void;
  demand?(isWanted: boolean): void;
  cancel?(): void;
}

/** Passes on what a real handle does by itself. */
export function tap(real: object, kind: string, sink: Sink): Tap {
  switch (kind) {
    case "promise": {
      // A task for each outcome gives the code the same order of continuations as a replay will.
      const later = (outcome: "resolve" | "reject") => (value: unknown) =>
        sink.tasks.post(() => sink.settle(outcome, value));
      (real as Promise<unknown>).then(later("resolve"), later("reject"));
      return {};
    }
    case "signal":
      (real as AbortSignal).addEventListener("abort", () => sink.emit("abort", (real as AbortSignal).reason));
      return {};
    case "webStream":
      return tapWebStream(real as ReadableStream, sink);
    case "stream":
      return tapStream(real as Duplex, sink);
    case "emitter":
      return tapEvents(real as EventEmitter, sink, []);
    default:
      return {};
  }
}

/** Only events that the code listens for are recorded, since the others may carry anything. */
function tapEvents(real: EventEmitter, sink: Sink, ignored: string[]): Tap {
  const watched = new Set(ignored);
  return {
    watch(name) {
      if (watched.has(name)) return;
      watched.add(name);
      real.on(name, (...args) => (name === "error" || sink.isListening(name)) && sink.emit(name, ...args));
    },
  };
}

function tapStream(real: Duplex, sink: Sink): Tap {
  const passedOn = ["data", "end", "error", "close"];
  const standInsOwn = ["readable", "pause", "resume", "drain", "prefinish", "finish", "pipe", "unpipe"];
  // The stand-in decides when to end.
  if (real.allowHalfOpen === false) real.allowHalfOpen = true;
  if (real.readable) real.on("end", () => sink.emit("end"));
  real.on("error", (error) => sink.emit("error", error)).on("close", () => sink.emit("close"));
  let isTapped = false;
  return {
    ...tapEvents(real, sink, [...passedOn, ...standInsOwn]),
    demand(isWanted) {
      // Not sooner: it would start the flow, and a socket that is paused from the start never notices a reset.
      if (!isTapped) real.on("data", (chunk) => sink.emit("data", chunk));
      isTapped = true;
      if (isWanted) real.resume();
      else real.pause();
    },
  };
}

function tapWebStream(real: ReadableStream, sink: Sink): Tap {
  const reader = real.getReader();
  let isReading = false;
  const later = (name: string, ...args: unknown[]): void =>
    sink.tasks.post(() => {
      isReading = name !== "data";
      sink.emit(name, ...args);
    });
  return {
    demand() {
      if (isReading) return;
      isReading = true;
      reader.read().then(
        ({ done, value }) => (done ? later("end") : later("data", value)),
        (error) => later("error", error),
      );
    },
    cancel: () => void reader.cancel().catch(() => {}),
  };
}
