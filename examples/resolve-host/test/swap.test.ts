import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "uvu";

test("another configuration swaps the resolver, with the source untouched", () => {
  execSync("policybind build src/main.ts -p tsconfig.table.json --outfile dist/table.js");
  assert.equal(execFileSync(process.execPath, ["dist/table.js"], { encoding: "utf8" }), "localhost is 127.0.0.42\n");
  assert.doesNotMatch(readFileSync("dist/table.js", "utf8"), /node:dns/);
});

test.run();
