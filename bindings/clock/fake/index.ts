import { outOfRange } from "../../support/errors.js";
import { promisified } from "../../../src/runtime/promisified.js";
import type { Clock } from "../policy.js";
import { createEngine, settle } from "./engine.js";
import { createPromises } from "./promises.js";
import { createTimers } from "./timers.js";

export interface FakeClockOptions {
  /** The time at the start. By default 0, the start of 1970. */
  now?: number | Date;
  /** How many timers `runAll` runs, and `advance` runs at one instant, before it fails. By default 10,000. */
  loopLimit?: number;
}

/** A `Clock` whose time moves only when the test moves it. */
export interface FakeClock extends Clock {
  /** Moves time on and runs the timers that fall due, letting promises settle before and after each. */
  advance: (milliseconds: number) => Promise<void>;
  /** The same at once, for code that uses only callbacks. */
  advanceSync: (milliseconds: number) => void;
  /** Moves time to the next timer and runs it. */
  runNext: () => Promise<void>;
  /** Runs timers until none is left. */
  runAll: () => Promise<void>;
  /** Sets the date, as a user or NTP might. Timers, `performance.now` and `hrtime` are not affected. */
  setTime: (time: number | Date) => void;
  /** How many timers have yet to run. */
  pendingTimers: () => number;
  /** For policies of your own that have it. A frame takes 16 ms. */
  requestAnimationFrame: (callback: (time: number) => void) => number;
  cancelAnimationFrame: (handle: number) => void;
}

function checkedTime(time: number | Date): number {
  if (!Number.isFinite(Number(time))) throw outOfRange("time", "a valid date", time);
  return Number(time);
}

function checkedSpan(milliseconds: number): number {
  if (!Number.isFinite(milliseconds) || milliseconds < 0)
    throw outOfRange("milliseconds", "finite and >= 0", milliseconds);
  return milliseconds;
}

function createHrtime(elapsed: () => number): Clock["hrtime"] {
  const bigint = (): bigint => BigInt(Math.round(elapsed() * 1e6));
  const hrtime = ([seconds, nanoseconds]: [number, number] = [0, 0]): [number, number] => {
    const since = bigint() - BigInt(seconds) * 1_000_000_000n - BigInt(nanoseconds);
    return [Number(since / 1_000_000_000n), Number(since % 1_000_000_000n)];
  };
  return Object.assign(hrtime, { bigint });
}

/**
 * A clock of the test's own. Nothing global is patched.
 *
 * @example
 * const clock = fakeClock({ now: new Date("2030-01-01") });
 * const done = retry<typeof clock>(task);
 * await clock.advance(1000);
 */
export function fakeClock({ now = 0, loopLimit = 10_000 }: FakeClockOptions = {}): FakeClock {
  const engine = createEngine(checkedTime(now), loopLimit);
  const timers = createTimers(engine, loopLimit);
  const timersPromises = createPromises(timers);
  Object.assign(timers.setTimeout, { [promisified]: timersPromises.setTimeout });
  Object.assign(timers.setImmediate, { [promisified]: timersPromises.setImmediate });
  const elapsed = (): number => engine.performance!.now();

  // Two moves at once would each set the time, and the shorter could set it back.
  let moving: Promise<unknown> = Promise.resolve();
  const move = (step: () => Promise<unknown>): Promise<void> => {
    const moved = moving.then(step).then(settle);
    moving = moved.catch(() => {});
    return moved;
  };

  return {
    ...timers,
    timersPromises,
    sleep: timersPromises.setTimeout,
    now: () => engine.now,
    Date: engine.Date as DateConstructor,
    performance: { now: elapsed, timeOrigin: engine.now },
    hrtime: createHrtime(elapsed),
    timeoutSignal(milliseconds) {
      if (milliseconds >>> 0 !== milliseconds) throw outOfRange("delay", "an integer >= 0 && < 2 ** 32", milliseconds);
      const controller = new AbortController();
      const expire = (): void =>
        controller.abort(new DOMException("The operation was aborted due to timeout", "TimeoutError"));
      timers.setTimeout(expire, milliseconds);
      return controller.signal;
    },
    requestAnimationFrame: (callback) => Number(engine.requestAnimationFrame(callback as () => void)),
    cancelAnimationFrame: (handle) => engine.cancelAnimationFrame(handle),
    advance: (milliseconds) => move(() => engine.tickAsync!(checkedSpan(milliseconds))),
    advanceSync: (milliseconds) => void engine.tick(checkedSpan(milliseconds)),
    runNext: () => move(() => engine.nextAsync!()),
    runAll: () => move(() => engine.runAllAsync!()),
    setTime: (time) => engine.setSystemTime(checkedTime(time)),
    pendingTimers: () => engine.countTimers(),
  };
}
