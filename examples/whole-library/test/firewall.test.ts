import { test } from "uvu";
import * as assert from "uvu/assert";
import * as Mock from "../bindings/addresses/mock.js";
import { admits, blockList } from "../src/firewall.js";

test("the list is the fake library's, and was given its addresses", () => {
  const list = blockList<typeof Mock>(["1-9", "20"]);
  assert.instance(list, Mock.BlockList);
  assert.equal(list.ranges, [
    [1, 9],
    [20, 20],
  ]);
});

test("blocked and unreadable addresses are kept out", () => {
  const list = blockList<typeof Mock>(["1-9"]);
  assert.equal(
    ["5", "10", "nonsense"].map((address) => admits<typeof Mock>(list, address)),
    [false, true, false],
  );
});

test("a rule that cannot be parsed is an error", () => {
  assert.throws(() => blockList<typeof Mock>(["1-x"]), /Invalid socket address/);
});

test.run();
