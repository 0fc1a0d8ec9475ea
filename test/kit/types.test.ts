// The compiler is the judge here: a rejection that stops being one fails the build of the tests.
import type { Duplex, PassThrough } from "node:stream";
import type { Handle, Policy } from "policybind";
import { calls, captor, match, mock, sweep, when, withFaults, wrap } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as Normal from "./bindings/store/normal.js";
import type { Store } from "./bindings/store/policy.js";
import type { Sync } from "./bindings/sync/policy.js";

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is =
  <Expected>() =>
  <Actual>(_value: Actual, ..._proof: Equal<Actual, Expected> extends true ? [] : [never]) => {};
const fits =
  <P>() =>
  <_T extends P>() => {};

type Dial = Policy & { readonly Socket: Duplex };

export function accepted(): void {
  const store = mock<Store>();
  const sync = mock<Sync, { Mutex: number }>({ shared: 1, create: (name) => name.length });
  const [wrapped, faulty] = [wrap(Normal, { read: (key) => key }), withFaults(sync, { on: "create", returns: null })];
  fits<Sync>()<typeof sync>();
  fits<Sync>()<typeof faulty>();
  fits<Store>()<typeof wrapped>();
  is<number | null>()(sync.create("a"));
  is<number>()(0 as Handle<typeof sync, "Mutex">);
  is<PassThrough extends infer S ? Duplex & S : never>()(mock<Dial, { Socket: PassThrough }>().Socket);
  is<[key: string]>()(calls(store, "load")[0].args);
  is<string | undefined>()(calls(store, "load")[0].value);
  when(() => store.write(match.string(), match.any(), match.containing({ mode: 1 }))).returns();
  when(() => store.read(match.where((key) => key.startsWith("a")))).returns("x");
  void sweep({ binding: () => store, run: (s) => s.load("a"), check: (end) => end.ok && is<string>()(end.value) });
}

export function rejected(): void {
  const store = mock<Store>();
  const sync = mock<Sync, { Mutex: number }>();
  // @ts-expect-error -- not a member
  mock<Store>({ raed: () => "" });
  // @ts-expect-error -- the wrong result
  mock<Store>({ read: () => 1 });
  // @ts-expect-error -- not an associated type
  mock<Sync, { Mutx: number }>();
  // @ts-expect-error -- outside the bound
  mock<Dial, { Socket: number }>();
  // @ts-expect-error -- the handle is a number
  sync.release("a");
  // @ts-expect-error -- the handle is opaque
  mock<Sync>().release(1);
  // @ts-expect-error -- a mock of another policy
  fits<Store>()<typeof sync>();
  // @ts-expect-error -- the wrong result
  when(() => store.read("a")).returns(1);
  // @ts-expect-error -- no result
  when(() => store.read("a")).returns();
  // @ts-expect-error -- not a promise
  when(() => store.read("a")).resolves("x");
  // @ts-expect-error -- not a promise
  when(() => store.read("a")).rejects(new Error());
  // @ts-expect-error -- the wrong value
  when(() => store.load("a")).resolves(1);
  // @ts-expect-error -- the wrong result
  when(() => store.read("a")).does(() => 1);
  // @ts-expect-error -- nothing follows never
  when(() => store.read("a")).never().returns("x"); // prettier-ignore
  // @ts-expect-error -- the wrong matcher
  when(() => store.read(match.number()));
  // @ts-expect-error -- the wrong captor
  when(() => store.read(captor<number>().capture()));
  // @ts-expect-error -- not a property
  when(() => store.write("a", 1, match.containing({ mood: 1 })));
  // @ts-expect-error -- not a member
  calls(store, "raed");
  // @ts-expect-error -- the wrong signature
  wrap(Normal, { read: (key: number) => String(key) });
  // @ts-expect-error -- not a function
  withFaults(store, { on: "hits" });
  // @ts-expect-error -- a sweep chooses the call itself
  void sweep({ binding: () => store, run() {}, faults: [{ nth: 1 }] });
  // @ts-expect-error -- not a member
  void sweep({ binding: () => store, run() {}, handles: [{ open: "opn", close: "read" }] });
}

test("associated types exist only in types", () => {
  assert.equal(Object.keys(mock<Sync, { Mutex: number }>()), ["create", "release"]);
});

test.run();
