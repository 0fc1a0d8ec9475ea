import { abortError, checkObject, checkSignal, invalidType } from "../../support/errors.js";
import type { Clock } from "../policy.js";
import type { Timers } from "./timers.js";

type Options = { signal?: AbortSignal | undefined; ref?: boolean | undefined };
type Timer = Disposable & { unref(): unknown };

function check(delay: unknown, options: Options): void {
  if (delay !== undefined && typeof delay !== "number") throw invalidType("delay", "of type number", delay);
  checkObject("options", options);
  checkSignal("options.signal", options.signal);
  if (options.ref !== undefined && typeof options.ref !== "boolean")
    throw invalidType("options.ref", "of type boolean", options.ref);
  if (options.signal?.aborted) throw abortError(options.signal);
}

/** Waits for the timer that `start` sets. */
function wait<V>(start: (done: () => void) => Timer, delay: unknown, value: V, options: Options = {}): Promise<V> {
  return new Promise((resolve, reject) => {
    check(delay, options);
    const { signal, ref = true } = options;
    const abort = (): void => {
      timer[Symbol.dispose]();
      reject(abortError(signal!));
    };
    const timer = start(() => {
      signal?.removeEventListener("abort", abort);
      resolve(value);
    });
    if (!ref) timer.unref();
    signal?.addEventListener("abort", abort, { once: true });
  });
}

async function* repeat<V>(
  timers: Timers,
  delay?: number,
  value?: V,
  options: Options = {},
): AsyncGenerator<V, undefined> {
  check(delay, options);
  const { signal, ref = true } = options;
  let due = 0;
  let wake = (): void => {};
  const interval = timers.setInterval(() => {
    due++;
    wake();
  }, delay);
  if (!ref) interval.unref();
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

/** node:timers/promises, on the given timers. */
export function createPromises(timers: Timers): Clock["timersPromises"] {
  const setTimeout = <V>(delay?: number, value?: V, options?: Options): Promise<V> =>
    wait((done) => timers.setTimeout(done, delay), delay, value as V, options);
  const setImmediate = <V>(value?: V, options?: Options): Promise<V> =>
    wait((done) => timers.setImmediate(done), undefined, value as V, options);
  return {
    setTimeout,
    setImmediate,
    setInterval: (delay, value, options) => repeat(timers, delay, value, options),
    scheduler: { wait: (delay, options) => setTimeout(delay, undefined, options), yield: () => setImmediate() },
  };
}
