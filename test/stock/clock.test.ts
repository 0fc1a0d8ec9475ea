import { deepStrictEqual } from "node:assert";
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { setTimeout as realSleep } from "node:timers/promises";
import { promisify } from "node:util";
import { policy } from "policybind";
import type { Clock } from "policybind/clock";
import { fakeClock } from "policybind/clock/mock";
import type * as Normal from "policybind/clock/normal";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { failsWith, failureOf, type Cases } from "./outcome.js";

/** Nothing here depends on how late a real timer is. */
function contract<T extends Clock>(): Cases {
  const T = policy<T>();
  return {
    async "time passes, by every measure"() {
      const before = [T.now(), T.Date.now(), +new T.Date(), T.performance.now(), T.hrtime.bigint()];
      const start = T.hrtime();
      await T.sleep(5);
      const after = [T.now(), T.Date.now(), +new T.Date(), T.performance.now(), T.hrtime.bigint()];
      after.forEach((value, index) => assert.ok(value > before[index]));
      const [seconds, nanoseconds] = T.hrtime(start);
      assert.ok(seconds >= 0 && nanoseconds >= 0 && seconds + nanoseconds > 0);
    },
    "dates are ordinary dates"() {
      assert.instance(new T.Date(), Date);
      assert.ok(new Date() instanceof T.Date);
      assert.equal([new T.Date(5).getTime(), T.Date.UTC(1970, 0, 2), typeof T.Date()], [5, 86_400_000, "string"]);
    },
    async "delays of 0, -1, NaN and 2**31 are all 1 ms"() {
      const order: unknown[] = [];
      const delays = [1, 0, -1, NaN, 2 ** 31, undefined, 1.9];
      for (const delay of delays) T.setTimeout((...args) => order.push(...args), delay, `${delay}`);
      await T.sleep(1);
      assert.equal(order, delays.map(String));
    },
    async "timers are cleared by handle, by number and by close"() {
      const ran: string[] = [];
      T.clearTimeout(T.setTimeout(() => ran.push("handle"), 1));
      T.clearTimeout(Number(T.setTimeout(() => ran.push("number"), 1)));
      T.clearTimeout(T.setInterval(() => ran.push("interval"), 1));
      T.clearImmediate(T.setImmediate(() => ran.push("immediate")));
      T.setTimeout(() => ran.push("close"), 1)
        .close()
        .refresh();
      T.clearTimeout(undefined);
      await T.sleep(5);
      assert.equal(ran, []);
    },
    async "an interval repeats until it is cleared, and a timeout that has run can be refreshed"() {
      let [ticks, runs] = [0, 0];
      await new Promise<void>((resolve) => {
        const interval = T.setInterval(() => ++ticks === 3 && (T.clearInterval(interval), resolve()), 0);
      });
      const timer = T.setTimeout(() => runs++, 1);
      await T.sleep(5);
      assert.equal([timer.unref().hasRef(), timer.ref().refresh().hasRef()], [false, true]);
      await T.sleep(5);
      assert.equal([ticks, runs], [3, 2]);
    },
    async "inside a timer, promises come first, then immediates, then timeouts"() {
      const order: string[] = [];
      await new Promise<void>((resolve) =>
        T.setTimeout(() => {
          T.setTimeout(() => (order.push("timeout"), resolve()), 0);
          T.setImmediate(() => order.push("immediate"));
          void Promise.resolve().then(() => order.push("promise"));
        }),
      );
      assert.equal(order, ["promise", "immediate", "timeout"]);
    },
    async "the promise forms give their value"() {
      const { setImmediate, setInterval, scheduler } = T.timersPromises;
      const values = [await T.sleep(1, "a"), await setImmediate("b"), await promisify(T.setTimeout)(1, "c")];
      await scheduler.wait(1);
      await scheduler.yield();
      for await (const value of setInterval(1, "d")) if (values.push(value) === 5) break;
      assert.equal(values, ["a", "b", "c", "d", "d"]);
    },
    async "a time-out signal aborts a sleep and an interval"() {
      const signal = T.timeoutSignal(2);
      assert.not(signal.aborted);
      const aborted = { name: "AbortError", code: "ABORT_ERR" };
      await Promise.all([
        failsWith(() => T.sleep(1e8, undefined, { signal }), aborted),
        failsWith(() => T.timersPromises.setInterval(1e8, undefined, { signal }).next(), aborted),
      ]);
      await failsWith(() => T.sleep(1, undefined, { signal }), { ...aborted, cause: signal.reason });
      assert.is(signal.reason.name, "TimeoutError");
    },
    async "bad arguments are refused"() {
      await failsWith(() => T.setTimeout("code" as never), { code: "ERR_INVALID_ARG_TYPE" });
      await failsWith(() => T.timeoutSignal(-1), { code: "ERR_OUT_OF_RANGE" });
    },
  };
}

for (const name of Object.keys(contract<typeof Normal>())) {
  test(`Normal: ${name}`, async () => void (await contract<typeof Normal>()[name]()));
  test(`fake: ${name}`, async () => {
    const clock = fakeClock();
    await Promise.all([contract<typeof clock>()[name](), clock.advance(100)]);
    assert.is(clock.pendingTimers(), 0);
  });
}

test("two awaited 10 ms sleeps fit in one advance of 20 ms", async () => {
  const clock = fakeClock();
  const woke: number[] = [];
  void (async () => {
    for (let count = 0; count < 3; count++) woke.push(await clock.sleep(10).then(clock.now));
  })();
  await clock.advance(20);
  assert.equal(woke, [10, 20]);
});

test("odd delays take exactly 1 ms, and immediates none", async () => {
  const clock = fakeClock();
  const times: number[] = [];
  const note = () => void times.push(clock.now());
  for (const delay of [0, -1, NaN, 2 ** 31]) clock.setTimeout(note, delay);
  clock.setImmediate(() => clock.setImmediate(note));
  await clock.advance(0);
  assert.equal(times, [0]);
  clock.advanceSync(1);
  assert.equal(times, [0, 1, 1, 1, 1]);
});

test("a time-out signal aborts at its time, and real time does nothing", async () => {
  const clock = fakeClock();
  const signal = clock.timeoutSignal(2);
  await Promise.all([realSleep(10), clock.advance(1)]);
  assert.not(signal.aborted);
  await Promise.all([once(signal, "abort"), clock.runNext()]);
  assert.is(clock.now(), 2);
});

test("setting the date leaves timers and the monotonic clocks alone", async () => {
  const clock = fakeClock({ now: new Date(1000) });
  const slept = clock.sleep(10);
  clock.setTime(50);
  await Promise.all([slept, clock.runAll()]);
  assert.equal(
    [clock.now(), clock.performance.now(), clock.performance.timeOrigin, clock.hrtime()],
    [60, 10, 1000, [0, 1e7]],
  );
});

test("advances that overlap add up", async () => {
  const clock = fakeClock();
  clock.setInterval(() => {}, 3);
  await Promise.all([clock.advance(20), clock.advance(5)]);
  assert.is(clock.now(), 25);
});

test("a timer's error, an endless loop and a bad span fail the advance", async () => {
  const clock = fakeClock({ loopLimit: 20 });
  clock.setTimeout(() => assert.unreachable("thrown in a timer"), 1);
  await failsWith(() => clock.advance(1), { message: "thrown in a timer" });
  await failsWith(() => clock.advance(NaN), { code: "ERR_OUT_OF_RANGE" });
  const again = () => void clock.setImmediate(again);
  again();
  assert.throws(() => clock.advanceSync(1), /20 immediates ran/);
  clock.setInterval(() => {}, 1);
  assert.match((await failureOf(clock.runAll)).message, /20 timers/);
});

test("frames come every 16 ms", async () => {
  const clock = fakeClock();
  const frames: number[] = [];
  clock.cancelAnimationFrame(clock.requestAnimationFrame(() => frames.push(-1)));
  clock.requestAnimationFrame((time) => frames.push(time));
  await clock.runAll();
  assert.equal(frames, [16]);
});

test("a date equals any other of its instant, and a subclass keeps its methods", () => {
  const [one, other] = [fakeClock({ now: 5 }), fakeClock({ now: 5 })];
  deepStrictEqual([new one.Date(), new other.Date()], [new Date(5), new Date(5)]);
  class Stamp extends one.Date {
    twice = () => this.getTime() * 2;
  }
  assert.equal([new Stamp().twice(), new one.Date() instanceof Stamp, new one.Date().constructor], [10, false, Date]);
});

test("fractions of a millisecond add up, and time never goes back", async () => {
  const clock = fakeClock();
  const seen: number[] = [];
  const note = () => seen.push(clock.performance.now());
  clock.setInterval(note, 16);
  await clock.advance(16.6);
  clock.setImmediate(note);
  await clock.advance(16.6);
  for (let step = 0; step < 8; step++) clock.advanceSync(0.1);
  assert.equal([seen, clock.now(), clock.hrtime.bigint()], [[16, 16.6, 32], 34, 34_000_000n]);
});

test("a callback runs in the context that set it", async () => {
  const [clock, storage] = [fakeClock(), new AsyncLocalStorage<string>()];
  const seen: unknown[] = [];
  const note = () => seen.push(storage.getStore());
  storage.run("immediate", () => clock.setImmediate(note));
  storage.run("interval", () => clock.setInterval(note, 2));
  storage.run("signal", () => clock.timeoutSignal(3).addEventListener("abort", note));
  clock.setTimeout(note, 1);
  await storage.run("mover", () => clock.advance(4));
  assert.equal(seen, ["immediate", undefined, "interval", "signal", "interval"]);
});

test("an interval comes after a time-out that was set earlier for the same instant", () => {
  const clock = fakeClock();
  let ticks = 0;
  const interval = clock.setInterval(() => ticks++, 100);
  clock.setTimeout(() => clock.clearInterval(interval), 500);
  clock.advanceSync(1000);
  assert.is(ticks, 4);
});

test("a time-out is cleared by Node's function, and Node's timers by the fake's", async () => {
  const clock = fakeClock();
  clearTimeout(clock.setTimeout(() => {}, 1));
  assert.is(clock.pendingTimers(), 0);
  const ran: string[] = [];
  clock.clearTimeout(setTimeout(() => ran.push("timeout"), 1));
  clock.clearImmediate(setImmediate(() => ran.push("immediate")));
  await realSleep(2);
  assert.equal(ran, []);
});

test("immediates can run by themselves, and an endless chain of them still fails a move", async () => {
  const clock = fakeClock({ runsImmediates: true, loopLimit: 20 });
  for (let count = 0; count < 30; count++) await clock.timersPromises.setImmediate();
  const again = () => void clock.setImmediate(again);
  again();
  assert.match((await failureOf(() => clock.advance(1))).message, /20 immediates ran/);
  assert.is(clock.pendingTimers(), 0);
});

test.run();
