import { abortError } from "../../support/errors.js";
import type { Clock } from "../policy.js";
import type { createTimers } from "./timers.js";

type Options = { signal?: AbortSignal | undefined };

/** Waits for the timer that `start` sets. `start` returns what clears it. */
function wait<V>(start: (done: () => void) => () => void, value: V, { signal }: Options = {}): Promise<V> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(abortError(signal));
    const abort = (): void => {
      stop();
      reject(abortError(signal!));
    };
    const stop = start(() => {
      signal?.removeEventListener("abort", abort);
      resolve(value);
    });
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/** node:timers/promises, on the given timers. */
export function createPromises(timers: ReturnType<typeof createTimers>): Clock["timersPromises"] {
  const setTimeout = <V>(delay?: number, value?: V, options?: Options): Promise<V> =>
    wait((done) => timers.clearTimeout.bind(undefined, timers.setTimeout(done, delay)), value as V, options);
  const setImmediate = <V>(value?: V, options?: Options): Promise<V> =>
    wait((done) => timers.clearImmediate.bind(undefined, timers.setImmediate(done)), value as V, options);

  async function* setInterval<V>(delay?: number, value?: V, { signal }: Options = {}): AsyncGenerator<V, undefined> {
    let due = 0;
    let wake = (): void => {};
    const interval = timers.setInterval(() => {
      due++;
      wake();
    }, delay);
    const abort = (): void => {
      timers.clearInterval(interval);
      wake();
    };
    signal?.addEventListener("abort", abort, { once: true });
    try {
      while (!signal?.aborted) {
        if (due === 0) await new Promise<void>((resolve) => (wake = resolve));
        for (; due > 0; due--) yield value as V;
      }
      throw abortError(signal);
    } finally {
      timers.clearInterval(interval);
      signal?.removeEventListener("abort", abort);
    }
  }

  return {
    setTimeout,
    setImmediate,
    setInterval,
    scheduler: { wait: (delay, options) => setTimeout(delay, undefined, options), yield: () => setImmediate() },
  };
}
