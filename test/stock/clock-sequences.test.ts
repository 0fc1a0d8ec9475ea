import * as crypto from "node:crypto";
import { createClock } from "@sinonjs/fake-timers";
import { fakeClock } from "policybind/clock/mock";
import * as Normal from "policybind/clock/normal";
import { fakeRandom } from "policybind/random/mock";
import { test } from "uvu";
import { agree, verdict, type Dice } from "./seeded.js";

type Step = { act: string; delay: unknown; other: number; then: Step[] };

const steps = (dice: Dice, acts: string[], delays: unknown[], depth = 3): Step[] =>
  dice.many(depth && 4, () => ({
    act: dice(...acts),
    delay: dice(...delays),
    other: dice(1, 2, 3, 5),
    then: steps(dice, acts, delays, depth - 1),
  }));

/** Gives the order in which the steps' callbacks ran. A callback acts only the first time, and runs twice at most. */
async function perform(script: Step[], T: any, finish: (isOver: () => boolean) => Promise<unknown>) {
  const log: string[] = [];
  const handles: any[] = [];
  const pending = new Set<unknown>();
  const clear = (handle: any, how = handle) => {
    (handle?.refresh ? T.clearTimeout : T.clearImmediate)(how);
    pending.delete(handle);
    if (handle) handle.isCleared = true;
  };
  const run = (list: Step[], path: string): void =>
    list.forEach(({ act, delay, other, then }, index) => {
      const name = `${path}${index}`;
      const earlier = handles.at(-other);
      let runs = 0;
      function callback(this: unknown, argument?: unknown) {
        log.push(`${name} ${argument} ${T.stamp?.() ?? ""}`);
        if (act !== "setInterval") pending.delete(this);
        if (++runs === 1) run(then, `${name}.`);
        else if (act === "setInterval") clear(this);
      }
      if (act === "promise") void Promise.resolve().then(callback);
      else if (act === "clear") clear(earlier);
      else if (act === "clear by number") clear(earlier, earlier && pending.has(earlier) ? +earlier : earlier);
      else if (act === "refresh" && earlier && !earlier.isCleared) pending.add(earlier.refresh());
      else if (act === "setImmediate") pending.add((handles[handles.length] = T.setImmediate(callback, name)));
      else if (act.startsWith("set")) pending.add((handles[handles.length] = T[act](callback, delay, name)));
    });
  run(script, "");
  await finish(() => pending.size === 0);
  return log;
}

async function onEither(script: Step[], isReal: boolean) {
  const clock = fakeClock();
  if (!isReal) return perform(script, clock, clock.runAll);
  return perform(script, Normal, async (isOver) => {
    do await new Promise(setImmediate);
    while (!isOver());
  });
}
const subjects = { Node: true, fake: false };

// Timers of one length keep their order however late they are, and so do immediates.
test("timers of one length run in Node's order", async () => {
  const acts = ["setTimeout", "setTimeout", "setInterval", "promise", "clear", "clear by number", "refresh"];
  await agree(60, (dice) => steps(dice, acts, [1, 0, -5, NaN, "1", null, undefined, 1.5]), subjects, onEither);
});

test("immediates run in Node's order", async () => {
  await agree(60, (dice) => steps(dice, ["setImmediate", "setImmediate", "promise", "clear"], [0]), subjects, onEither);
});

test("time-outs of any length run when fake-timers runs them, however time is moved", async () => {
  const make = (dice: Dice) => ({
    script: steps(dice, ["setTimeout", "setTimeout", "setTimeout", "clear"], [1, 2, 3, 10, 11, 50, 1000]),
    spans: dice.many(6, () => dice(0, 0.25, 1, 2.5, 10, 700)),
  });
  await agree(200, make, { "fake-timers": true, fake: false }, ({ script, spans }, isPeer) => {
    const [peer, clock] = [createClock(), fakeClock()];
    const setTimeout = (callback: () => void, ...rest: [number]) => peer.setTimeout(callback, ...rest);
    const T = isPeer ? { ...peer, setTimeout, stamp: () => peer.now } : { ...clock, stamp: clock.now };
    return perform(script, T, async () => (isPeer ? peer.runAll() : [...spans, 1e4].forEach(clock.advanceSync)));
  });
});

const odd = [undefined, null, 0, 1, 2, -1, 1.5, NaN, "1", "a", true, 1n, {}, [], [1, 2], () => {}];

test("the clock refuses the arguments that Node refuses", async () => {
  const options = [...odd, { signal: 1 }, { signal: null }, { ref: 1 }, { signal: AbortSignal.abort() }];
  const calls: Record<string, (T: any, a: any, b: any, c: any) => unknown> = {
    setTimeout: (T, a, b) => T.clearTimeout(T.setTimeout(a, b)),
    setInterval: (T, a, b) => T.clearInterval(T.setInterval(a, b)),
    setImmediate: (T, a) => T.clearImmediate(T.setImmediate(a)),
    sleep: (T, a, _, c) => T.sleep(a, "slept", c),
    immediate: (T, _, __, c) => T.timersPromises.setImmediate("ran", c),
    interval: async (T, a, _, c) => {
      for await (const value of T.timersPromises.setInterval(a, "ticked", c)) return value;
    },
    timeoutSignal: (T, a) => T.timeoutSignal(a).aborted,
    hrtime: (T, a) => T.hrtime(a).length,
    Date: (T, a, b) => [+new T.Date(a), +new T.Date(a, b), T.Date.UTC(a, b), T.Date.parse(a)].join(),
  };
  const make = (dice: Dice) => [dice(...Object.keys(calls)), dice(...odd), dice(...odd), dice(...options)] as const;
  await agree(300, make, subjects, async ([name, a, b, c], isReal) => {
    const clock = fakeClock();
    return (await Promise.all([verdict(() => calls[name](isReal ? Normal : clock, a, b, c)), clock.advance(2)]))[0];
  });
});

test("the random functions refuse the arguments that Node refuses", async () => {
  const buffers = [
    () => Buffer.alloc(2),
    () => new Uint16Array(2),
    () => new Float32Array(1),
    () => new BigInt64Array(1),
  ];
  const values = [...odd, 2 ** 48, 2 ** 53, { byteLength: 1 }];
  const make = (dice: Dice) => {
    const name = dice("randomInt", "randomBytes", "randomFill", "randomFillSync");
    const first = name.includes("Fill") ? dice<any>(...buffers, ...buffers, () => "a") : undefined;
    return { name, first, rest: dice.many(3, () => dice<unknown>(...values)) };
  };
  await agree(600, make, { Node: crypto, fake: fakeRandom() }, ({ name, first, rest }, T: any) =>
    // With several mistakes, which is named first does not matter.
    verdict(() => typeof T[name](...(first ? [first()] : []), ...rest)).then((kind) =>
      `${kind}`.replace(/.*Error.*/, "refused"),
    ),
  );
});

test.run();
