import { Socket } from "node:net";
import { runInNewContext } from "node:vm";
import { match, mock, when } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Store } from "./bindings/store/policy.js";

function accepts(expected: unknown, actual: unknown): boolean {
  const store = mock<Store>();
  when(() => store.write("k", expected));
  try {
    return (store.write("k", actual), true);
  } catch (error: any) {
    assert.match(error.message, /^Unexpected call/);
    return false;
  }
}

class Point {
  constructor(readonly x: number) {}
}
class Secret {
  readonly #value: number;
  constructor(value: number) {
    this.#value = value;
  }
  reveal() {
    return this.#value;
  }
}
const cycle = (name: string) => {
  const node: any = { name };
  return (node.self = node);
};
const [socket, secret, callback, other, literal] = [new Socket(), new Secret(1), () => {}, mock<Store>(), { a: 1 }];

const table: [name: string, expected: unknown, accepted: unknown[], refused: unknown[]][] = [
  ["primitives", 1, [1], ["1", 2, undefined, 1n]],
  ["NaN", NaN, [NaN], [0]],
  [
    "objects",
    { a: [1] },
    [{ a: [1] }, { a: [1], b: undefined }, runInNewContext("({ a: [1] })")],
    [{ a: [1, 2] }, { a: [1], b: 1 }, {}, null],
  ],
  ["instances", new Point(1), [new Point(1)], [new Point(2), { x: 1 }]],
  ["private state", secret, [secret], [new Secret(2)]],
  ["sockets", socket, [socket], [new Socket()]],
  ["functions", callback, [callback], [() => {}]],
  ["mocks", other, [other], [mock<Store>(), {}]],
  ["cycles", cycle("a"), [cycle("a")], [cycle("b")]],
  ["bytes", Buffer.from([1, 0]), [new Uint8Array([9, 1, 0]).subarray(1)], [Buffer.from([1]), [1, 0]]],
  ["dates", new Date(1), [new Date(1)], [new Date(2), 1]],
  ["URLs", new URL("file:///a"), [new URL("file:///a")], [new URL("file:///b")]],
  ["errors", new Error("a"), [new Error("a")], [new Error("b"), new TypeError("a")]],
  ["maps", new Map([["a", match.number()]]), [new Map([["a", 1]])], [new Map([["b", 1]]), new Map()]],
  ["sets", new Set([match.number(), 1]), [new Set([1, 2])], [new Set([2, 3])]],
  ["any", { a: match.any() }, [{ a: 1 }, {}], [1]],
  ["string", match.string(), ["", "a"], [1]],
  ["string with text", match.string("b."), ["ab.c"], ["abc"]],
  ["string with a global expression", match.string(/a/g), ["a", "a"], ["b"]],
  ["instanceOf", match.instanceOf(Point), [new Point(3)], [{ x: 3 }]],
  ["same", match.same(literal), [literal], [{ a: 1 }]],
  ["containing", match.containing<any>({ a: { b: match.number() } }), [{ a: { b: 1, c: 2 }, d: 3 }], [{ a: {} }, null]],
  ["bytes of text", match.bytes("é"), [Buffer.from("é")], ["é", Buffer.from("e")]],
  ["where", match.where((text: string) => text.length > 1), ["ab"], ["a", null]],
  ["a test runner's matcher", { asymmetricMatch: (value) => value > 1 }, [2], [1]],
];

for (const [name, expected, accepted, refused] of table) {
  test(name, () => {
    accepted.forEach((actual, index) => assert.ok(accepts(expected, actual), `accepted[${index}]`));
    refused.forEach((actual, index) => assert.not.ok(accepts(expected, actual), `refused[${index}]`));
  });
}

test("further arguments need match.rest, unless they are undefined", () => {
  const store = mock<Store>();
  when(() => store.write("a", 1));
  when(() => store.write("b", ...match.rest()));
  store.write("a", 1, undefined);
  store.write("b", 1, { mode: 1 });
  assert.throws(() => store.write("a", 1, {}), /Unexpected call/);
});

test.run();
