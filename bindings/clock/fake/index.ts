import { promisified } from "../../../src/runtime/promisified.js";
import { serves } from "../../../src/runtime/serves.js";
import { invalidType, outOfRange } from "../../support/errors.js";
import { enlist } from "../../support/turns.js";
import type { Clock } from "../policy.js";
import { createPromises } from "./promises.js";
import { createDate, createHrtime } from "./readings.js";
import { Timeline } from "./timeline.js";
import { createTimers, type Timers } from "./timers.js";

export interface FakeClockOptions {
  /** The time at the start. By default 0, the start of 1970. */
  now?: number | Date;
  /** How many timers `runAll` runs, and `advance` runs at one instant, before it fails. By default 10,000. */
  loopLimit?: number;
  /** Whether immediates run by themselves, as they take no time. By default they wait for the clock to be moved. */
  runsImmediates?: boolean;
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
  return Math.floor(Number(time));
}

function checkedSpan(milliseconds: number): number {
  if (!Number.isFinite(milliseconds) || milliseconds < 0)
    throw outOfRange("milliseconds", "finite and >= 0", milliseconds);
  return milliseconds;
}

function timeoutSignal(timers: Timers, milliseconds: number): AbortSignal {
  if (typeof milliseconds !== "number") throw invalidType("delay", "of type number", milliseconds);
  if (milliseconds >>> 0 !== milliseconds) throw outOfRange("delay", "an integer >= 0 && < 2 ** 32", milliseconds);
  const controller = new AbortController();
  const expire = (): void =>
    controller.abort(new DOMException("The operation was aborted due to timeout", "TimeoutError"));
  timers.setTimeout(expire, milliseconds).unref();
  return controller.signal;
}

/**
 * A clock of the test's own. Nothing global is patched.
 *
 * @example
 * const clock = fakeClock({ now: new Date("2030-01-01") });
 * const done = retry<typeof clock>(task);
 * await clock.advance(1000);
 */
export function fakeClock(options: FakeClockOptions = {}): FakeClock {
  const { now: start = 0, loopLimit = 10_000, runsImmediates = false } = options;
  const timeline = new Timeline(loopLimit, runsImmediates);
  const { queue } = timeline;
  let origin = checkedTime(start);
  const elapsed = (): number => timeline.elapsed;
  const now = (): number => origin + Math.floor(timeline.elapsed);

  const timers = createTimers(timeline);
  const { setTimeout, setImmediate, clearTimeout } = timers;
  const timersPromises = createPromises(timers);
  Object.assign(setTimeout, { [promisified]: timersPromises.setTimeout });
  Object.assign(setImmediate, { [promisified]: timersPromises.setImmediate });
  enlist({
    untilNext: () => queue.first && Math.max(0, queue.first.due - timeline.elapsed),
    runNext: () => timeline.ringNext(),
    hasRef: () => queue.entries.some(({ hasRef }) => hasRef),
  });

  return serves<FakeClock>("Clock", {
    setTimeout,
    clearTimeout,
    setInterval: timers.setInterval,
    clearInterval: timers.clearInterval,
    setImmediate,
    clearImmediate: timers.clearImmediate,
    timersPromises,
    sleep: timersPromises.setTimeout,
    now,
    Date: createDate(now),
    performance: { now: elapsed, timeOrigin: origin },
    hrtime: createHrtime(elapsed),
    timeoutSignal: (milliseconds) => timeoutSignal(timers, milliseconds),
    requestAnimationFrame: (callback) =>
      Number(setTimeout(() => callback(elapsed()), 16 - (Math.floor(elapsed()) % 16))),
    cancelAnimationFrame: clearTimeout,
    advance: (milliseconds) => timeline.advance(() => checkedSpan(milliseconds)),
    advanceSync: (milliseconds) => timeline.advanceSync(checkedSpan(milliseconds)),
    runNext: () => timeline.runNext(),
    runAll: () => timeline.runAll(),
    setTime: (time) => void (origin = checkedTime(time) - Math.floor(timeline.elapsed)),
    pendingTimers: () => queue.entries.length,
  });
}
