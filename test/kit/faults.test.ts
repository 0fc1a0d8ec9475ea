import { EventEmitter } from "node:events";
import { calls, errno, mock, reset, verify, when, withFaults } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as Normal from "./bindings/store/normal.js";
import type { Store } from "./bindings/store/policy.js";
import { readOrDefault, rejection, thrown } from "./support.js";

/** A mark for each read: "x" where it failed. */
const pattern = (store: Store, keys: string) =>
  [...keys].map((key) => (readOrDefault<typeof store>(key) === "default" ? "x" : ".")).join("");

test("the nth call, a predicate, both, and all calls", () => {
  assert.is(pattern(withFaults(Normal, { on: "read", nth: 2 }), "aaaa"), ".x..");
  assert.is(pattern(withFaults(Normal, { nth: [1, 4] }), "aaaa"), "x..x");
  assert.is(pattern(withFaults(Normal, { where: ({ args }) => args[0] === "b" }), "abab"), ".x.x");
  assert.is(pattern(withFaults(Normal, { where: ({ args }) => args[0] === "b", nth: 2 }), "abab"), "...x");
  assert.is(pattern(withFaults(Normal, { nth: 1 }, { nth: 2 }), "aaa"), "xx.");
  assert.is(pattern(withFaults(Normal, { on: "read" }), "aa"), "xx");
  assert.is(pattern(withFaults(Normal, { on: "write" }), "aa"), "..");
});

test("a seeded rate repeats, also after reset, and is near its rate", () => {
  const keys = "a".repeat(2000);
  const store = withFaults(Normal, { rate: 0.25, seed: 7 });
  const first = pattern(store, keys);
  reset(store);
  assert.is(pattern(store, keys), first);
  assert.is.not(pattern(withFaults(Normal, { rate: 0.25, seed: 8 }), keys), first);
  assert.ok(Math.abs(first.replaceAll(".", "").length - 500) < 80);
});

test("a seed that is not given is printed, and repeats the run", () => {
  const [keys, { error }] = ["a".repeat(64), console];
  let printed = "";
  console.error = (text) => (printed = text);
  try {
    const first = pattern(withFaults(Normal, { rate: 0.5 }), keys);
    const seed = /POLICYBIND_SEED=(\d+)/.exec(printed)![1];
    assert.is(pattern(withFaults(Normal, { rate: 0.5, seed: Number(seed) }), keys), first);
    process.env.POLICYBIND_SEED = seed;
    assert.is(pattern(withFaults(Normal, { rate: 0.5 }), keys), first);
    process.env.POLICYBIND_SEED = "seven";
    assert.throws(() => withFaults(Normal, { rate: 0.5 }), /whole number/);
  } finally {
    console.error = error;
    delete process.env.POLICYBIND_SEED;
  }
});

test("a fault is thrown, rejected, called back or returned, and the member does not run", async () => {
  const error = new Error("broken");
  const store = withFaults(Normal, { on: "fill", returns: false }, { error });
  const before = Normal.hits;
  assert.is(
    thrown(() => store.read("a")),
    error,
  );
  assert.is(await rejection(store.load("a")), error);
  const order: unknown[] = [];
  await new Promise((resolve) => (store.watch("a", (given) => resolve(order.push(given))), order.push("returned")));
  assert.equal(order, ["returned", error]);
  assert.equal([store.fill({ size: 0 }), Normal.hits], [false, before]);
  assert.equal(
    calls(store).map(({ outcome }) => outcome),
    ["threw", "rejected", "returned", "returned"],
  );
});

test("a plain function rejects once it has returned a promise, was told to resolve, or `via` says so", async () => {
  const binding = { get: () => Promise.resolve(1) };
  const second = withFaults(binding, { nth: 2 });
  await second.get();
  const store = mock<Store>();
  when(() => store.load("a")).resolves("x");
  const promises = [second.get(), withFaults(store, {}).load("a"), withFaults(binding, { via: "reject" }).get()];
  assert.equal(
    (await Promise.all(promises.map(rejection))).map(({ code }) => code),
    ["EIO", "EIO", "EIO"],
  );
});

test("an emitter of the user's own gets an event", async () => {
  const binding = withFaults({ start: () => new EventEmitter() }, { via: "event", error: ({ member }) => member });
  assert.is(await new Promise((resolve) => binding.start().on("error", resolve)), "start");
});

test("short reads and writes of the user's own members", () => {
  const io = withFaults(
    {
      send: (_id: number, data: string | Uint8Array) => data.length,
      receive: (into: Uint8Array, offset: number, length: number) => (into.fill(1, offset, offset + length), length),
    },
    { on: ["send", "receive"], short: 2 },
  );
  const into = new Uint8Array(5);
  assert.equal([io.send(1, "hello"), io.send(1, into), io.send(1, "a"), io.receive(into, 1, 4)], [2, 2, 1, 2]);
  assert.equal([...into], [0, 1, 1, 0, 0]);
});

test("a fault that does not suit its member fails the test, even if that is swallowed", () => {
  const store = withFaults(Normal, { on: "read", via: "callback" });
  readOrDefault<typeof store>("a");
  assert.throws(() => verify(store), /does not suit read\("a"\): its last argument is not a callback/);
});

test("verify fails for a fault that has not happened", () => {
  const store = withFaults(Normal, { on: "read", nth: 2 }, { on: "load", rate: 0.5, seed: 1 });
  pattern(store, "a");
  assert.throws(() => verify(store), /A fault never happened: \{ on: "read", nth: 2 \}\n +It fitted 1 call/);
  pattern(store, "a");
  verify(store);
});

test("a fault that could never happen is refused", () => {
  const refusals: [object, RegExp][] = [
    [{ on: "raed" }, /no function "raed"\. Did you mean "read"/],
    [{ on: "Socket.wirte" }, /Did you mean "Socket\.write"/],
    [{ nht: 1 }, /no option "nht"/],
    [{ nth: 0 }, /from 1/],
    [{ rate: 10 }, /0 to 1/],
    [{ seed: 1 }, /goes with `rate`/],
    [{ short: -1 }, /whole number of bytes/],
    [{ short: 1, error: errno("EIO") }, /only one of/],
    [{ returns: null }, /needs `on`/],
    [errno("EIO"), /no option/],
  ];
  for (const [fault, message] of refusals) assert.throws(() => withFaults(Normal, fault), message);
});

test.run();
