import { deepStrictEqual } from "node:assert";
import { join } from "node:path";
import { replay } from "policybind/testing";
import { test } from "uvu";
import { root } from "../support/project.js";
import { data, options, run } from "./version-1.js";

test("a recording in format version 1 replays", async () => {
  deepStrictEqual(await replay(join(root, "test/recording/fixtures/version-1.json"), run, options), {
    state: [5, true, ["total"], true],
    filled: [true, "read", "found", { name: "a.txt" }],
    echoed: data(),
    others: [true, "b", 2],
    errors: [["AbortError", "stopped", 20], ["RangeError", "too far", "ERANGE"], "gone"],
    fetched: [201, "d", "body"],
    traffic: ["ping", 7, [2]],
  });
});

test.run();
