import { calls, mock, verify, when } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Section } from "../bindings/section/policy.js";
import { SharedCounter } from "../src/counter.js";

function setUp() {
  const memory = new SharedArrayBuffer(8);
  const section = new Int32Array(1);
  const api = mock<Section>();
  when(() => api.initialise(memory))
    .returns(section)
    .once();
  when(() => api.enter(section))
    .returns(undefined)
    .once();
  when(() => api.leave(section))
    .returns(undefined)
    .once();
  when(() => api.delete(section))
    .returns(undefined)
    .once();
  const order = () => calls(api).map(({ member }) => member);
  return { api, order, counter: new SharedCounter<typeof api>(memory) };
}

test("the body runs between enter and leave", () => {
  const { api, order, counter } = setUp();
  let seen: unknown;
  counter.on("change", (value) => (seen = [value, order()]));
  counter.update((value) => value + 5);
  counter.close();
  assert.equal(seen, [5, ["initialise", "enter"]]);
  assert.equal(order(), ["initialise", "enter", "leave", "delete"]);
  verify(api);
});

test("the section is left when the body throws", () => {
  const { api, order, counter } = setUp();
  const overflow = () => {
    throw new RangeError("too large");
  };
  assert.throws(() => counter.update(overflow), /too large/);
  counter.close();
  assert.equal(order(), ["initialise", "enter", "leave", "delete"]);
  verify(api);
});

test.run();
