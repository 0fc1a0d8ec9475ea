import { match, mock, verify, when, wrap } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Store } from "./bindings/store/policy.js";
import { readOrDefault, thrown, withoutPlaces } from "./support.js";

const messageOf = (action: () => unknown) => withoutPlaces(thrown(action).message);

test("an unexpected call shows member, arguments, place and a diff against the nearest expectation", () => {
  const store = mock<Store>();
  when(() => store.write(match.string(), match.number(), { mode: 420, tags: ["a", "b"] })).once();
  when(() => store.write("other", null));
  assert.fixture(
    messageOf(() => store.write("key", 1, { tags: ["a", "c"], mode: 420 })),
    `Unexpected call: Store.write("key", 1, { tags: ["a", "c"], mode: 420 })
  at messages.test

The nearest expectation is Store.write(<string>, <number>, { mode: 420, tags: ["a", "b"] }): expected 1 time, used 0 times
  at messages.test

  - expected
  + actual

    "key",
    1,
    {
      mode: 420,
      tags: [
        "a",
  -     "b",
  +     "c",
      ],
    },

Other expectations:
  Store.write("other", null): expected at least 1 time, used 0 times
    at messages.test`,
  );
});

test("verify lists every problem, with the place in the code under test", () => {
  const store = mock<Store>();
  when(() => store.read("a"))
    .returns("x")
    .times(2);
  const wrapper = wrap(store);
  readOrDefault<typeof wrapper>("b");
  assert.fixture(
    messageOf(() => verify(wrapper)),
    `2 problems

1) Unexpected call: Store.read("b")
     at support

   The nearest expectation is Store.read("a"): expected 2 times, used 0 times
     at messages.test

     - expected
     + actual

     - "a",
     + "b",

2) Unmet expectation: Store.read("a"): expected 2 times, used 0 times
     at messages.test

   Calls of read:
     Store.read("b")
       at support`,
  );
});

test("the stack starts in the user's code", () => {
  const store = mock<Store>();
  for (const error of [thrown(() => store.read("a")), thrown(() => verify(store))])
    assert.match(
      error.stack.slice(error.stack.indexOf(error.message) + error.message.length),
      /^\n.*messages\.test\.ts/,
    );
});

test("long text and bytes are compared by the line", () => {
  const text = (middle: string) => `${"same\n".repeat(50)}${middle}\n${"same\n".repeat(50)}`;
  const store = mock<Store>();
  when(() => store.write(text("old"), Buffer.alloc(40)));
  const message = messageOf(() => store.write(text("new"), Buffer.alloc(40).fill(255, 39)));
  assert.match(message, '  - "old\\n" +\n  + "new\\n" +\n');
  assert.match(message, "+  00 00 00 00 00 00 00 ff>");
  assert.ok(message.split("\n").length < 35, message);
});

test("arguments that only look the same are pointed out", () => {
  const store = mock<Store>();
  when(() => store.watch("a", () => {}));
  assert.match(
    messageOf(() => store.watch("a", () => {})),
    "Argument 2 looks the same, but is not",
  );
});

test("a call too many names the count", () => {
  const store = mock<Store>();
  when(() => store.write("a", 1)).once();
  store.write("a", 1);
  assert.match(
    messageOf(() => store.write("a", 1)),
    /^One call too many[^]*expected 1 time, used 1 time/,
  );
});

test("an argument that cannot be printed does not hide the call", () => {
  const store = mock<Store>();
  const hostile = {
    get value() {
      throw new Error("no");
    },
  };
  thrown(() => store.write("a", hostile));
  assert.throws(() => verify(store), /Unexpected call: Store\.write\("a", \{ value: \[throws\] \}\)/);
});

test.run();
