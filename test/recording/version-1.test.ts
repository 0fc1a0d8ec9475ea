import { deepStrictEqual } from "node:assert";
import { join } from "node:path";
import { replay, wrap } from "policybind/testing";
import { test } from "uvu";
import { Project, root } from "../support/project.js";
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

test("so does one that was made through a wrapper, which lists the members twice", async () => {
  const keys = { do: "keys", returns: ["one"] };
  const recording = {
    format: "policybind recording",
    version: 1,
    shapes: {
      binding: { kind: "object", methods: ["one"], properties: [] },
      one: { kind: "function", methods: [], properties: [] },
    },
    entries: [
      keys,
      keys,
      { do: "get", member: "one", returns: { $: "handle", id: 1, shape: "one" } },
      { do: "call", member: "one", returns: 1 },
    ],
  };
  const file = new Project({ "a.json": recording }).path("a.json");
  deepStrictEqual(await replay<any>(file, (T) => wrap(T).one()), 1);
});

test.run();
