import { mock as nodeMock } from "node:test";
import { promisify } from "node:util";
import { policy } from "policybind";
import * as RealClock from "policybind/clock/normal";
import * as RealProcess from "policybind/process/normal";
import { calls, mock, reset, verify, when, wrap } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as Normal from "./bindings/store/normal.js";
import type { Store } from "./bindings/store/policy.js";
import { greet } from "./support.js";

function bump<T extends Store>(): number {
  return (policy<T>().hits += 10);
}

test("a spy on a module logs calls, and shares its state", () => {
  const store = wrap(Normal);
  assert.is(greet<typeof store>("a"), "hello real a");
  assert.equal([bump<typeof store>(), Normal.hits], [11, 11]);
  assert.equal(
    calls(store).map(({ member, args, value }) => [member, args, value]),
    [
      ["write", ["last", "a"], undefined],
      ["read", ["a"], "real a"],
    ],
  );
  assert.equal(Object.keys(store).sort(), [
    "Cursor",
    "cache",
    "fill",
    "hits",
    "load",
    "read",
    "region",
    "watch",
    "write",
  ]);
  reset(store);
  assert.equal([Normal.hits, Normal.cache.size], [0, 0]);
});

test("a module that a bundler has made into an object keeps its state", () => {
  const getters = Object.keys(Normal).map((name) => [name, { get: () => Normal[name], enumerable: true }]);
  const store = wrap(Object.defineProperties({}, Object.fromEntries(getters)) as typeof Normal);
  assert.equal([bump<typeof store>(), Normal.hits], [10, 10]);
  reset(store);
  assert.is(Normal.hits, 0);
});

test("a module's default export is what is wrapped, and reset undoes a setter", () => {
  const wrapped = wrap(RealProcess, { platform: "aix" });
  wrapped.exitCode = 3;
  assert.equal([wrapped.cwd(), wrapped.platform, process.exitCode], [process.cwd(), "aix", 3]);
  reset(wrapped);
  assert.is(process.exitCode, undefined);
});

test("`when` takes some calls, and the rest stay real", () => {
  const store = wrap(Normal);
  when(() => store.read("a"))
    .throws(new Error("once"))
    .passesThrough();
  when(() => store.read("b")).once();
  assert.throws(() => store.read("a"), /once/);
  assert.equal(
    ["a", "b", "c"].map((key) => store.read(key)),
    ["real a", "real b", "real c"],
  );
  verify(store);
  assert.throws(() => store.read("b"), /One call too many/);
  reset(store);
});

test("instances keep their private fields, and classes their statics", () => {
  class Counter {
    static total = 0;
    static add() {
      return ++this.total;
    }
    #count = 0;
    next() {
      return ++this.#count;
    }
    get count() {
      return this.#count;
    }
  }
  const [instance, statics] = [wrap(new Counter()), wrap(Counter)];
  assert.equal([instance.next(), instance.count, statics.add(), Counter.total], [1, 1, 1, 1]);
  assert.equal(
    [Object.keys(instance), Object.keys(statics).sort()],
    [
      ["next", "count"],
      ["add", "total"],
    ],
  );
});

test("constructors work with new, instanceof and extends", () => {
  const store = wrap(Normal);
  class Sub extends store.Cursor {}
  const [cursor, sub] = [new store.Cursor("a"), new Sub("b")];
  assert.ok(cursor instanceof Normal.Cursor && cursor instanceof store.Cursor && sub instanceof Sub);
  assert.equal(
    calls(store, "Cursor").map(({ args }) => args),
    [["a"], ["b"]],
  );
});

test("util.promisify does not go round the wrapper", async () => {
  const clock = wrap(RealClock);
  assert.is(await promisify(clock.setTimeout)(1, "done"), "done");
  assert.is(calls(clock, "setTimeout").length, 1);
});

test("another library's stubs work as a binding, in one, and on one", () => {
  const read = nodeMock.fn((key: string) => `stub ${key}`);
  const plain = { ...Normal, read, write: nodeMock.fn() };
  const [inMock, inWrapper, onMock] = [mock<Store>({ read, write() {} }), wrap(plain), mock<Store>({ write() {} })];
  const method = nodeMock.method(onMock, "read", () => "method");
  assert.equal(
    [greet<typeof plain>("a"), greet<typeof inMock>("b"), greet<typeof inWrapper>("c"), greet<typeof onMock>("d")],
    ["hello stub a", "hello stub b", "hello stub c", "hello method"],
  );
  assert.equal([read.mock.callCount(), inWrapper.read.mock.callCount(), method.mock.callCount()], [3, 3, 1]);
  method.mock.restore();
  assert.throws(() => onMock.read("e"), /Unexpected call/);
  assert.is(calls(onMock, "read").length, 1);
});

test("what is not a binding is refused", () => {
  assert.throws(() => wrap(undefined as never), /wrap\(\) takes a binding/);
});

test.run();
