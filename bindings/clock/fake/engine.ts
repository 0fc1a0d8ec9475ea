import FakeTimers from "@sinonjs/fake-timers";
import { whenIdle } from "../../support/turns.js";

export type Engine = ReturnType<typeof FakeTimers.createClock>;

export const settle = (): Promise<void> => new Promise(whenIdle);

/** A test runner's fake `Date` is a subclass of the real one, and its instances name the real one as their constructor. */
const RealDate = new Date(0).constructor as DateConstructor;

/** A fake-timers clock that has a global object of its own, so that it is the same on any platform and under any runner. */
export function createEngine(now: number, loopLimit: number): Engine {
  const idle = (): void => {};
  const platform = { Date: RealDate, Promise, setTimeout: () => 0, setImmediate: whenIdle, clearTimeout: idle };
  return FakeTimers.withGlobal({ ...platform, performance: { now: idle } }).createClock(now, loopLimit);
}
