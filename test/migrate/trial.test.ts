import { rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { lossesIn, outputsBetween, treeOf } from "../../src/migrate/trial/outputs.js";
import { passedIn } from "../../src/migrate/trial/scripts.js";
import { Project } from "../support/project.js";

test("the number of tests that passed is read from each runner's totals", () => {
  const outputs = [
    "ℹ tests 13\nℹ pass 12\nℹ fail 1",
    "# tests 12\r\n# pass 12\r\n",
    " Test Files  2 passed (2)\n      Tests  1 failed | 12 passed (13)",
    "Test Suites: 2 passed, 2 total\nTests:       1 skipped, 12 passed, 13 total",
    "  12 passing (8ms)\n  1 failing",
    "  12 tests passed",
    "  Total:     12\n  Passed:    12",
    "# pass 5\n  7 passing",
  ];
  assert.equal(
    outputs.map(passedIn),
    outputs.map(() => 12),
  );
  assert.is(passedIn("✔ 3 passing cars are counted\nall good"), undefined);
});

type Output = Record<string, string>;

function losses(first: Output, second: Output, cleans = true) {
  const project = new Project({ "src/index.ts": "" });
  const build = (files: Output) => {
    // What is written counts as new even if the clock has not moved on.
    const start = new Map([...treeOf(project.folder)].map(([path, time]) => [path, path in files ? -1 : time]));
    if (cleans) rmSync(project.path("dist"), { recursive: true, force: true });
    return outputsBetween(project.folder, start, treeOf(project.write(files).folder));
  };
  return lossesIn(build(first), build(second), "kept", (path) => path.includes("/bindings/"));
}

test("output that is missing, moved, unbound or declared otherwise is a loss", () => {
  const first = { "dist/index.js": "", "dist/index.d.ts": "export declare function f(): void;" };
  const moved = { "dist/src/index.js": "" };
  assert.equal(losses(first, { "dist/index.js": "" }), ["the build no longer makes dist/index.d.ts"]);
  assert.equal(losses(first, moved), ["the build moved dist/index.js to dist/src/index.js"]);
  assert.equal(losses(first, moved, false), ["the build moved dist/index.js to dist/src/index.js"]);
  assert.equal(losses(first, { "dist/index.js": 'import { policy } from "policybind";', "dist/index.d.ts": "" }), [
    "the declarations changed in dist/index.d.ts",
    "the build left policy() unbound in dist/index.js",
  ]);
});

test("new bindings, renamed chunks and an incremental build's untouched files are not", () => {
  const chunked = (hash: string) => ({
    [`dist/shared-${hash}.js`]: hash,
    [`dist/shared-${hash}.d.ts`]: "export type A = 1;",
    "dist/index.d.ts": `export * from "./shared-${hash}.js";\n//# sourceMappingURL=${hash}`,
  });
  assert.equal(losses(chunked("Ab3dEf_1"), chunked("ZZ9-xy01")), []);
  assert.equal(
    losses({ "dist/mock.js": "", "dist/a.js": "" }, { "dist/a.js": "", "dist/bindings/mock.js": "" }, false),
    [],
  );
});

test.run();
