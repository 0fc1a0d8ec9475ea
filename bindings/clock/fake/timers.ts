import { invalidType } from "../../support/errors.js";
import type { Clock } from "../policy.js";
import { Immediate, Timeout, type Callback } from "./handles.js";
import type { Timeline } from "./timeline.js";

export type Timers = Pick<Clock, `${"set" | "clear"}${"Timeout" | "Interval" | "Immediate"}`>;

/** Node waits 1 ms for any delay that is not from 1 to 2**31 - 1. */
function nodeDelay(delay: unknown): number {
  const milliseconds = (delay as number) * 1;
  return milliseconds >= 1 && milliseconds <= 2 ** 31 - 1 ? Math.trunc(milliseconds) : 1;
}

function checked(callback: Callback): Callback {
  if (typeof callback !== "function") throw invalidType("callback", "of type function", callback);
  return callback;
}

/** A handle may also be another clock's, or Node's own if it was set before the fake took over. */
function dispose(handle: unknown, isImmediate: boolean): void {
  if (typeof handle !== "object" || handle === null || "refresh" in handle === isImmediate) return;
  (handle as Partial<Disposable>)[Symbol.dispose]?.();
}

/** The callback timers, with Node's delays and handles. */
export function createTimers(timeline: Timeline): Timers {
  const numbered = new Map<number, Timeout>();
  const clearTimeout = (timer: unknown): void =>
    dispose(typeof timer === "number" || typeof timer === "string" ? numbered.get(Number(timer)) : timer, false);
  return {
    setTimeout: (callback: Callback, delay: unknown, ...args: unknown[]) =>
      new Timeout(timeline, numbered, checked(callback), args, nodeDelay(delay), null),
    setInterval: (callback: Callback, delay: unknown, ...args: unknown[]) =>
      new Timeout(timeline, numbered, checked(callback), args, nodeDelay(delay), nodeDelay(delay)),
    setImmediate: (callback: Callback, ...args: unknown[]) => new Immediate(timeline, checked(callback), args),
    clearTimeout,
    clearInterval: clearTimeout,
    clearImmediate: (immediate: unknown) => dispose(immediate, true),
  } as unknown as Timers;
}
