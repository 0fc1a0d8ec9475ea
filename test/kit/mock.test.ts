import { inspect } from "node:util";
import { policy } from "policybind";
import { calls, captor, inOrder, match, mock, reset, verify, when } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Store } from "./bindings/store/policy.js";
import selected from "./bindings/sync/mock.js";
import type { Sync } from "./bindings/sync/policy.js";
import { greet, readOrDefault, rejection, thrown } from "./support.js";

function lock<T extends Sync>(): void {
  const T = policy<T>();
  T.shared ??= T.create("lock");
  if (T.shared !== null) T.release(T.shared);
}

function both<T extends Store & Sync>(): unknown {
  return policy<T>().create(policy<T>().read("name"));
}

test("a mock binds a template, and each mock is fresh", () => {
  const store = mock<Store>();
  when(() => store.write("last", "a"));
  when(() => store.read("a")).returns("Ada");
  assert.is(greet<typeof store>("a"), "hello Ada");
  verify(store);
  assert.throws(() => mock<Store>().read("a"), /Unexpected call: Store\.read\("a"\)/);
});

test("starting members and state, with concrete associated types", () => {
  const start = { shared: null, create: () => 7 };
  const sync = mock<Sync, { Mutex: number }>(start);
  when(() => sync.release(7)).times(2);
  lock<typeof sync>();
  lock<typeof sync>();
  assert.equal([sync.shared, start.shared, calls(sync, "create").length], [7, null, 1]);
  verify(sync);
});

test("a starting member has the mock as `this`, and gives way to `when`", () => {
  const store = mock<Store>({
    hits: 0,
    read(key) {
      return `${key}${++this.hits}`;
    },
  });
  when(() => store.read("b")).returns("stubbed");
  assert.equal([store.read("a"), store.read("b"), store.hits], ["a1", "stubbed", 1]);
});

test("a mock module's default export is the selected binding", () => {
  when(() => selected.create("lock")).returns(3);
  when(() => selected.release(3));
  lock();
  verify(selected);
  reset(selected);
  assert.is(selected.shared, null);
});

test("two mocks in an intersection are told apart", () => {
  const store = mock<Store>({ read: () => "lock" });
  const sync = mock<Sync, { Mutex: string }>({ create: (name) => `${name}!` });
  assert.is(both<typeof sync & typeof store>(), "lock!");
  assert.throws(() => mock<Store & Sync>().create("a"), /Sync\.create/);
});

test("it works without being told its policy", async () => {
  const untold = Reflect.apply(mock, undefined, [{ hits: 1 }]) as Store;
  when(() => untold.read("a")).returns("x");
  when(() => untold.region).returns("south");
  assert.equal([readOrDefault<typeof untold>("a"), untold.region, untold.hits], ["x", "south", 1]);
  assert.is(await untold, untold);
  assert.equal(Object.keys({ ...untold }), ["hits", "read", "region"]);
  assert.throws(() => untold.fill({ size: 0 }), /Unexpected call: fill/);
});

test("answers form a sequence whose last repeats, and all must be used", async () => {
  const store = mock<Store>();
  const busy = new Error("busy");
  when(() => store.read("a"))
    .throws(busy)
    .returns("1")
    .returns("2");
  when(() => store.load("a"))
    .rejects(busy)
    .resolves("loaded");
  assert.is(
    thrown(() => store.read("a")),
    busy,
  );
  assert.is(await rejection(store.load("a")), busy);
  assert.equal([store.read("a"), await store.load("a")], ["1", "loaded"]);
  assert.throws(() => verify(store), /expected at least 3 times, used 2 times/);
  assert.equal([store.read("a"), store.read("a")], ["2", "2"]);
  verify(store);
});

test("a function answers callbacks and fills in arguments", () => {
  const store = mock<Store>();
  when(() => store.watch("a", match.any())).does((key, callback) => callback(null, key));
  when(() => store.fill(match.any())).does((into) => ((into.size = 9), true));
  const into = { size: 0 };
  let seen;
  store.watch("a", (_, value) => (seen = value));
  assert.equal([store.fill(into), into.size, seen], [true, 9, "a"]);
});

test("constructors and values can be expected", () => {
  const store = mock<Store>();
  when(() => new store.Cursor("users")).returns({ table: "fake" });
  when(() => store.region)
    .returns("east")
    .returns("west");
  assert.equal([new store.Cursor("users").table, store.region, store.region], ["fake", "east", "west"]);
  verify(store);
  assert.throws(() => new store.Cursor("orders"), /Unexpected call: new Store\.Cursor\("orders"\)/);
});

test("state with no value cannot be read until it is assigned", () => {
  const store = mock<Store>();
  assert.throws(() => store.hits, /Unexpected read: Store\.hits/);
  store.hits = 2;
  assert.is(store.hits, 2);
  assert.throws(() => verify(store), /mock\(\{ hits: \.\.\. \}\)/);
});

test("counts", () => {
  const passing = (count: (expectation: any) => unknown) =>
    [0, 1, 2, 3].filter((times) => {
      const store = mock<Store>();
      count(when(() => store.read("a")).returns("x"));
      for (let call = 0; call < times; call++) readOrDefault<typeof store>("a");
      try {
        return (verify(store), true);
      } catch {
        return false;
      }
    });
  assert.equal(
    passing(() => {}),
    [1, 2, 3],
  );
  assert.equal(
    passing((e) => e.once()),
    [1],
  );
  assert.equal(
    passing((e) => e.times(2)),
    [2],
  );
  assert.equal(
    passing((e) => e.atLeast(2)),
    [2, 3],
  );
  assert.equal(
    passing((e) => e.atMost(2)),
    [0, 1, 2],
  );
  assert.equal(
    passing((e) => e.atLeast(1).atMost(2)),
    [1, 2],
  );
  assert.equal(
    passing((e) => e.anyTimes()),
    [0, 1, 2, 3],
  );
  assert.equal(
    passing((e) => e.never()),
    [0],
  );
  for (const count of [-1, 1.5, NaN, Infinity]) assert.throws(() => passing((e) => e.times(count)), /whole number/);
});

test("a later expectation refines an earlier one, and equal ones queue", () => {
  const store = mock<Store>();
  when(() => store.read(match.any())).returns("any");
  when(() => store.read("a"))
    .returns("first")
    .once();
  when(() => store.read("a"))
    .returns("second")
    .once();
  assert.equal(
    ["a", "b", "a", "a"].map((key) => store.read(key)),
    ["first", "any", "second", "any"],
  );
  verify(store);
});

test("order holds across mocks, and over repeated calls", () => {
  const script = () => {
    const [store, sync] = [mock<Store>(), mock<Sync, { Mutex: number }>()];
    inOrder(
      when(() => sync.create("a")).returns(1),
      when(() => store.write("k", 1)),
      when(() => sync.create("a")).returns(2),
    );
    return { store, sync };
  };
  const { store, sync } = script();
  assert.equal([sync.create("a"), store.write("k", 1), sync.create("a")], [1, undefined, 2]);
  verify(store, sync);
  assert.throws(() => store.write("k", 1), /Out of order[^]*must come before Sync\.create/);
  assert.throws(() => script().store.write("k", 1), /Out of order[^]*must come after Sync\.create/);
});

test("a captor keeps only what its own expectation took", () => {
  const store = mock<Store>();
  const tags = captor<string[]>();
  when(() => store.write(match.any(), 1, { tags: tags.capture() }));
  when(() => store.write("other", ...match.rest()));
  assert.throws(() => tags.value, /Nothing was captured/);
  store.write("a", 1, { tags: ["x"] });
  store.write("other", 1, { tags: ["y"] });
  store.write("b", 1, { tags: ["z"] });
  assert.equal([tags.values, tags.value], [[["x"], ["z"]], ["z"]]);
});

test("the log has each call's outcome and place", async () => {
  const store = mock<Store>({ read: () => "x", load: async (key) => (key ? key : Promise.reject("no")) });
  when(() => store.write("a", 1)).throws("full");
  store.read("a");
  thrown(() => store.write("a", 1));
  const loads = Promise.allSettled([store.load("b"), store.load("")]);
  assert.is(calls(store, "load")[0].outcome, "pending");
  await loads;
  assert.equal(calls(store), [
    { member: "read", args: ["a"], outcome: "returned", value: "x" },
    { member: "write", args: ["a", 1], outcome: "threw", error: "full" },
    { member: "load", args: ["b"], outcome: "resolved", value: "b" },
    { member: "load", args: [""], outcome: "rejected", error: "no" },
  ]);
  assert.match(calls(store)[0].site, /mock\.test\.ts:\d+:9$/);
});

test("reset forgets everything, and restores state in depth", () => {
  const cache = new Map([["a", "1"]]);
  const store = mock<Store>({ hits: 0, cache });
  when(() => store.load("a")).resolves("x");
  readOrDefault<typeof store>("a");
  store.hits++;
  store.cache.set("b", "2").delete("a");
  store.cache = new Map();
  reset(store);
  verify(store);
  assert.equal([store.hits, [...store.cache], calls(store)], [0, [["a", "1"]], []]);
  assert.is(store.cache, cache);
});

test("a mock can be awaited, printed and spread", async () => {
  const store = mock<Store>({ hits: 1 });
  when(() => store.read("a")).returns("x");
  assert.is(await Promise.resolve(store), store);
  for (const text of [inspect(store), `${store}`]) assert.match(text, /^\[mock Store: .*read, write/);
  assert.is(JSON.stringify(store), '{"hits":1}');
  assert.equal(["read" in store, "create" in store], [true, false]);
  const copy = { ...store, write() {} };
  assert.is(greet<typeof copy>("a"), "hello x");
  verify(store);
});

test("misuse says what to do", () => {
  const store = mock<Store>();
  assert.throws(() => when(() => Math.max(1)), /used no mock/);
  assert.throws(() => when(() => store.read(store.read("a"))), /made 2 calls/);
  assert.throws(() => when("a" as never), /takes a function/);
  assert.throws(() => when(() => store.read("a")).passesThrough(), /nothing to pass through/);
  assert.throws(() => verify({ ...store }), /not a copy/);
  assert.throws(() => inOrder({} as never), /what when\(\) returned/);
  assert.throws(() => when(() => JSON.parse("{")), /JSON/);
  assert.throws(() => store.read("b"), /Unexpected call/, "a throw inside when() must end the rehearsal");
});

test.run();
