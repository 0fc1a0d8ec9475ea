import assert from "node:assert/strict";
import type * as Normal from "../bindings/addresses/normal.js";
import { admits, blockList } from "./firewall.js";

const list = blockList<typeof Normal>(["192.0.2.1-192.0.2.9", "198.51.100.7"]);
const verdicts = ["192.0.2.5", "192.0.2.10", "nonsense"].map((address) => admits<typeof Normal>(list, address));
assert.deepEqual(verdicts, [false, true, false]);
console.log(list.rules.join("\n"));
