import { test } from "uvu";
import * as assert from "uvu/assert";
import { MockSync } from "../bindings/sync/mock.js";
import { doWhatever } from "../src/do-whatever.js";

function callsWith(sync: MockSync): string[] {
  doWhatever<typeof sync>(1, () => sync.calls.push("work"));
  return sync.calls;
}

const waited = ["create do-whatever", "wait 7 1000"];

test("creation fails", () => {
  assert.equal(callsWith(new MockSync()), ["create do-whatever", "show 1 cannot create the mutex"]);
});

test("acquired, with the mutex created only once", () => {
  const sync = new MockSync("acquired");
  const held = ["show 1 acquired", "work", "release 7"];
  assert.equal(callsWith(sync), [...waited, ...held]);
  assert.equal(callsWith(sync), [...waited, ...held, "wait 7 1000", ...held]);
});

test("abandoned by a dead owner", () => {
  const held = ["show 1 acquired, but its last owner died", "work", "release 7"];
  assert.equal(callsWith(new MockSync("abandoned")), [...waited, ...held]);
});

test("invalid", () => {
  assert.equal(callsWith(new MockSync("failed")), [...waited, "show 1 the mutex is invalid"]);
});

test("timed out", () => {
  assert.equal(callsWith(new MockSync("timeout")), [...waited, "show 1 timed out"]);
});

test.run();
