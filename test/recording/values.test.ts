import { deepStrictEqual } from "node:assert";
import { EventEmitter, once } from "node:events";
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import fc from "fast-check";
import { policy } from "policybind";
import type { Random } from "policybind/random";
import * as NormalRandom from "policybind/random/normal";
import { rebind, record, replay } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { newFile, project, rejection, roundTrip, thrown } from "./support.js";

async function comesBack(values: unknown[], options = {}): Promise<any[]> {
  const file = newFile();
  const run = (source) => values.map((_, index) => source.get(index));
  await record({ get: (index) => values[index] }, file, run, options);
  return replay(file, run, options);
}

test("any data comes back as it was, and is accepted as an argument", async () => {
  const all = { withBigInt: true, withDate: true, withMap: true, withSet: true, withNullPrototype: true };
  const anything = fc.anything({ ...all, withTypedArray: true, withSparseArray: true, stringUnit: "binary" });
  const values = [
    ...fc.sample(anything, { seed: 1, numRuns: 500 }),
    ...[-0, NaN, undefined, "\ud800", Symbol.for("a"), /a/gu, { $: "bytes" }, JSON.parse('{"__proto__":1}')],
    ...[Buffer.from("\ufeffé"), Buffer.alloc(999, 200), new ArrayBuffer(2), new DataView(new ArrayBuffer(3), 1)],
    ...[new URL("http://localhost/?a"), new URLSearchParams("a=1&a=2")],
  ];
  const back = await comesBack(values);
  // Node 20 takes two invalid dates as different.
  values.forEach(
    (value, index) => /Invalid Date/.test(inspect(value, { depth: 9 })) || deepStrictEqual(back[index], value),
  );
  await roundTrip({ take(_: unknown) {} }, (sink) => values.forEach((value) => sink.take(value)));
});

test("errors keep their class, code and cause", async () => {
  class Overdrawn extends RangeError {
    short = 5;
  }
  const error = new AggregateError([new Overdrawn("low"), new DOMException("late", "TimeoutError")], "both", {
    cause: Object.assign(new TypeError("why"), { code: "E_WHY" }),
  });
  const [back] = await comesBack([error], { classes: [Overdrawn] });
  assert.instance(back, AggregateError);
  assert.equal([back.message, back.cause.name, back.cause.code], ["both", "TypeError", "E_WHY"]);
  assert.instance(back.errors[0], Overdrawn);
  assert.equal([back.errors[0].name, back.errors[0].short, back.errors[1].name], ["RangeError", 5, "TimeoutError"]);
  const { result } = await roundTrip(
    {
      fail: () => {
        throw undefined;
      },
    },
    (binding) => [thrown(binding.fail)],
  );
  assert.equal(result, [undefined]);
});

test("what cannot be recorded is an error, even when the code swallows it", async () => {
  class Point {}
  class Failure extends Error {
    code = "ERR_LOOKS_LIKE_NODES";
  }
  class Hidden {
    #secret = 1;
    reveal = () => this.#secret;
  }
  const cycle: any = {};
  cycle.self = cycle;
  const cases: [unknown, unknown, string][] = [
    [new Point(), 0, "an instance of Point, in the arguments of use"],
    [new Hidden(), 0, "an instance of Hidden, which has #private members"],
    [new Request("http://localhost/", { method: "PUT", body: "x" }), 0, "a Request that has a body"],
    [{ [Symbol()]: 1 }, 0, "a property whose key is a symbol"],
    [0, cycle, "a value that contains itself, in the result of use"],
    [0, Symbol("once"), "Symbol(once)"],
    [0, Promise.resolve(new Failure()), "an error of class Failure"],
  ];
  for (const [argument, result, message] of cases) {
    const file = newFile();
    const swallow = async (binding) => (async () => binding.use(argument))().catch(() => {});
    const recording = record({ use: () => result }, file, swallow, { classes: [Hidden] });
    assert.match((await rejection(recording, "RECORDING_UNSUPPORTED")).message, `Cannot record ${message}`);
    assert.not(existsSync(file));
  }
});

test("listed classes go by value, and opaque objects by identity", async () => {
  class Point {
    constructor(public x: number) {}
  }
  const window = new EventEmitter();
  const binding = { move: (point: Point, owner: object) => ({ point: new Point(point.x + 1), owner }) };
  const run = (T: typeof binding) => T.move(new Point(1), window);
  const { result, file } = await roundTrip(binding, run, { classes: [Point], opaque: [window] });
  assert.ok(result.point instanceof Point && result.point.x === 2 && result.owner === window);
  await rejection(replay<typeof binding>(file, run), "RECORDING_UNSUPPORTED");
});

test("a class as a binding, with constructors and handles that take each other", async () => {
  class Account {
    #balance = 0;
    static limit = 9;
    owner = "nobody";
    add(amount: number) {
      this.#balance += amount;
      return this;
    }
    drain(other: Account) {
      this.#balance += other.#balance;
      return this.#balance;
    }
    *[Symbol.iterator]() {
      yield this.#balance;
    }
  }
  class Bank {
    static Account = Account;
    static opened = 0;
    static open() {
      this.opened++;
      return new Account();
    }
  }
  const { result } = await roundTrip(Bank, (T) => {
    const [a, b] = [T.open(), new T.Account()];
    a.owner = "me";
    const facts = [a.add(2) === a, a instanceof T.Account, {} instanceof T.Account, "owner" in a];
    return [facts, b.add(3).drain(a), [...b], { ...a }, T.opened, T.Account.limit];
  });
  assert.equal(result, [[true, true, false, true], 5, [5], { owner: "me" }, 1, 9]);
});

test("a module as a binding, with or without a default export", async () => {
  project.write({
    "named.mjs": "export let count = 0; export function next() { return [++count, this]; }",
    "default.mjs": "export default { count: 5, next() { return [++this.count]; } };",
  });
  const run = (T) => [T.next(), T.count];
  const load = (name: string) => import(pathToFileURL(project.path(name)).href);
  assert.equal((await roundTrip(await load("named.mjs"), run)).result, [[1, undefined], 1]);
  assert.equal((await roundTrip(await load("default.mjs"), run)).result, [[6], 6]);
});

test("arguments that get filled in, at once and later", async () => {
  const binding = {
    next(found: any, seen: Set<string>) {
      Object.assign(found, { name: "a.txt", close: () => "closed" }).sizes.push(3);
      delete found.stale;
      seen.add("a.txt");
      return found;
    },
    later: (found: any, done: () => void) => void setImmediate(() => ((found.name = "b.txt"), done())),
  };
  const { result } = await roundTrip(binding, async (T) => {
    const [found, seen] = [{ sizes: [], stale: true } as any, new Set<string>()];
    const first = [T.next(found, seen) === found, found.name, found.close(), "stale" in found];
    await new Promise<void>((resolve) => T.later(found, resolve));
    return [first, found.sizes, found.name, [...seen]];
  });
  assert.equal(result, [[true, "a.txt", "closed", false], [3], "b.txt", ["a.txt"]]);
});

test("what a callback does to the call's arguments is not taken for the binding's doing", async () => {
  class Item {}
  const binding = { twice: (items: Item[], callback: () => void) => void [1, 2].forEach(() => callback()) };
  const { result } = await roundTrip(binding, (T) => {
    const items: Item[] = [];
    T.twice(items, () => void items.push(new Item()));
    return items.map((item) => item instanceof Item);
  });
  assert.equal(result, [true, true]);
});

test("callbacks that run inside a call, call back in, answer and throw", async () => {
  const binding = {
    double: (n: number) => 2 * n,
    map: (callback: (n: number) => number) => [1, 2].map((n) => callback(n)),
    transaction: async (body: () => Promise<string>) => `committed ${await body()}`,
  };
  const { result, file } = await roundTrip(binding, async (T) => [
    T.map((n) => T.double(n)),
    thrown(() =>
      T.map(() => {
        throw new Error("inside");
      }),
    ).message,
    await T.transaction(async () => "one"),
  ]);
  assert.equal(result, [[2, 4], "inside", "committed one"]);
  const changed = replay<typeof binding>(file, (T) => T.map((n) => T.double(n) + 1));
  assert.match((await rejection(changed, "REPLAY_DIVERGED")).message, "now:      a callback returns 3");
});

test("events of a handle, and a listener that is removed", async () => {
  const listeners = new Set<(n: number) => void>();
  const binding = {
    subscribe: (listener) => void listeners.add(listener),
    unsubscribe: (listener) => listeners.delete(listener),
    start() {
      const job = new EventEmitter();
      setImmediate(() => {
        for (const n of [1, 2]) listeners.forEach((listener) => listener(n));
        job.emit("unheard", Symbol());
        job.emit("done", 7);
      });
      return job;
    },
  };
  const { result } = await roundTrip(binding, async (T) => {
    const heard: unknown[] = [];
    const listener = (n: number) => void heard.push(n, T.unsubscribe(listener));
    T.subscribe(listener);
    return [await once(T.start(), "done"), heard];
  });
  assert.equal(result, [[7], [1, true]]);
});

test("concurrent calls settle in the recorded order", async () => {
  const waiting: (() => void)[] = [];
  const binding = {
    wait: () => new Promise<void>((resolve) => waiting.push(resolve)),
    release: () => [2, 0, 1].forEach((index) => waiting[index]()),
    log(_: number) {},
  };
  const { result } = await roundTrip(binding, async (T) => {
    const order: number[] = [];
    const waits = [0, 1, 2].map((index) => T.wait().then(() => (order.push(index), T.log(index))));
    T.release();
    await Promise.all(waits);
    return order;
  });
  assert.equal(result, [2, 0, 1]);
});

function token<T extends Random>() {
  const T = policy<T>();
  return [T.randomUUID(), T.random(), T.getRandomValues(new Uint16Array(4)), T.randomBytes(3)];
}

test("a stand-in works as a policy argument and under rebind", async () => {
  const { result } = await roundTrip(NormalRandom, (random) => [
    token<typeof random>(),
    rebind<Random>(random, () => token()),
  ]);
  assert.not.equal(result[0], result[1]);
});

test.run();
