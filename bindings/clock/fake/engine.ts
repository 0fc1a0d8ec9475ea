import FakeTimers from "@sinonjs/fake-timers";

export type Engine = ReturnType<typeof FakeTimers.createClock>;

/** Runs `task` after every promise that can settle has. Test runners fake timers and immediates, but not ports. */
function nextTurn(task: () => void): void {
  const Channel =
    globalThis.MessageChannel ?? globalThis.process?.getBuiltinModule("node:worker_threads").MessageChannel;
  const { port1, port2 } = new Channel();
  (port1 as unknown as { onmessage: () => void }).onmessage = () => {
    port1.close();
    task();
  };
  port2.postMessage(undefined);
}

export const settle = (): Promise<void> => new Promise(nextTurn);

/** A test runner's fake `Date` is a subclass of the real one, and its instances name the real one as their constructor. */
const RealDate = new Date(0).constructor as DateConstructor;

/** A fake-timers clock that has a global object of its own, so that it is the same on any platform and under any runner. */
export function createEngine(now: number, loopLimit: number): Engine {
  const idle = (): void => {};
  const platform = { Date: RealDate, Promise, setTimeout: () => 0, setImmediate: nextTurn, clearTimeout: idle };
  return FakeTimers.withGlobal({ ...platform, performance: { now: idle } }).createClock(now, loopLimit);
}
