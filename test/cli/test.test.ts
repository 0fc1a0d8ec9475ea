import { readdirSync, rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, succeeds } from "../support/project.js";
import { importGreet, nodeFile, sample, sampleFiles, uvuFile } from "./sample.js";

test("uvu and node:test files run in one command, against the mock, and Normal is never loaded", () => {
  const project = sample({
    "bindings/host/normal.ts": `throw new Error("loaded");\nexport const name = () => 1;`,
    "test/a.test.ts": uvuFile(`assert.is(greet(), "hello MOCK");`, importGreet),
    "test/plain.ts": uvuFile(
      `const fake = { name: () => 2 }; assert.is(greet<typeof fake>(), "hello 2");`,
      importGreet,
    ),
    "test/b.spec.ts": nodeFile(
      `rebind<Host>({ name: () => 3 }, () => assert.equal(greet(), "hello 3"));`,
      `${importGreet} import { rebind } from "policybind/testing"; import type { Host } from "../bindings/host/policy.js";`,
    ),
    "test/helper.ts": `export { suite } from "uvu";`,
    "test/fixtures/c.test.ts": "not even code",
  });
  const output = succeeds(project.policybind("test"));
  assert.match(output, /Passed: +2\n[^]*pass 1\n/);
  assert.equal(readdirSync(project.path("node_modules/.cache")), ["policybind"]);
  assert.not.match(
    succeeds(project.policybind("test", "test/a.test.ts", "./test/a.test.ts")),
    /plain|pass 1|Total: +2/,
  );
});

test("a failure exits with 1, and its stack points at the source", () => {
  const project = sample({
    "src/greet.ts": String(sampleFiles["src/greet.ts"]).replace(
      /return .*/,
      `policy<T>().name(1);\n  throw Error("x");`,
    ),
    "test/a.test.ts": uvuFile("greet();", importGreet),
    "test/b #é.test.ts": nodeFile("void import.meta.url; greet();", importGreet),
  });
  for (const [file, place] of Object.entries({ "test/a.test.ts": ":5:3", "test/b #é.test.ts": ":5:25" })) {
    const { status, output } = project.policybind("test", file);
    assert.is(status, 1);
    assert.match(output, `${project.path("src/greet.ts")}:6:9`);
    assert.match(output, project.path(file) + place);
    assert.not.match(output, "tests.mjs");
  }
});

test("each file keeps its own paths, and its functions their names", () => {
  const project = sample({
    "test/deep/data.txt": "beside",
    "test/other.ts": `import type { Host } from "../bindings/host/policy.js";
export const url = import.meta.url;
export class Same {}
export class Bound<T extends Host> {}`,
    "test/deep/a.test.ts": uvuFile(
      `const { dirname, resolve } = import.meta;
      assert.is(readFileSync(new URL("data.txt", import.meta.url), "utf8"), "beside");
      assert.is(readFileSync(new URL(resolve("./data.txt")), "utf8"), "beside");
      assert.is(readFileSync(__dirname + "/data.txt", "utf8"), "beside");
      assert.is(dirname, __dirname);
      assert.match(other.url, /test\\/other.ts$/);
      assert.is("import.meta.url".length, 15);
      assert.equal([Same.name, other.Same.name, other.Bound.name], ["Same", "Same", "Bound"]);`,
      `import { readFileSync } from "node:fs"; import * as other from "../other.js"; class Same {}`,
    ),
  });
  assert.match(succeeds(project.policybind("test")), /Passed: +1\n/);
});

test("a CommonJS project gets packages as require gives them, each from its importer's place", () => {
  const project = sample({
    "package.json": { name: "sample" },
    "node_modules/old/index.js": `module.exports = Object.fromEntries([["where", __dirname]]);`,
    "src/node_modules/old/index.js": `exports.where = "nested";`,
    "node_modules/new/package.json": { type: "module", exports: { import: "./index.js" } },
    "node_modules/new/index.js": "export default await 7;",
    "src/nested.ts": `export { where as nested } from "old";`,
    "test/data.json": "[1]",
    "test/a.test.ts": uvuFile(
      `assert.match(where, /node_modules.old$/);
      assert.equal([nested, seven, require("./data.json"), greet()], ["nested", 7, [1], "hello MOCK"]);
      assert.match(require.resolve("./data.json"), /test.data.json$/);`,
      `import { where } from "old"; import seven from "new"; import { nested } from "../src/nested"; ${importGreet}`,
    ),
  });
  assert.match(succeeds(project.policybind("test")), /Passed: +1\n/);
});

test("a node:test file's hooks and module state are its own", () => {
  const file = nodeFile(
    "assert.deepEqual(seen, [1]);",
    `import { seen } from "./seen.js"; import { beforeEach } from "node:test"; beforeEach(() => void seen.push(1));`,
  );
  const project = sample({ "test/seen.ts": "export const seen = [];", "test/a.test.ts": file, "test/b.test.ts": file });
  assert.match(succeeds(project.policybind("test")), "pass 2\n");
});

test("nothing passes by running no tests", () => {
  const project = sample();
  assert.match(fails(project.policybind("test")), "PB4111");
  assert.match(fails(project.policybind("test", "tset")), "PB4103");
  const cases: [string, RegExp][] = [
    [uvuFile("").replace("test.run();", ""), /test\/a.test.ts.*PB4113/],
    [`import "node:test";`, /test\/a.test.ts.*PB4113/],
    [`console.log("no runner");`, /PB4112/],
    [uvuFile("", "process.exit(0);"), /PB4114.*status 0/],
    [uvuFile("await new Promise(() => {});"), /PB4114/],
    [uvuFile("", `test.before(() => { throw new Error(); });`), /a hook threw/],
    [uvuFile("", `throw new Error("early");`), /test\/a.test.ts threw while loading[^]*early/],
    [nodeFile("", `throw new Error("early");`), /early[^]*✖ test\/a.test.ts/],
    [uvuFile(`setTimeout(() => { throw new Error("late"); }, 20);`), /late/],
  ];
  for (const [text, expected] of cases) {
    const { status, output } = project.write({ "test/a.test.ts": text }).policybind("test");
    assert.match(output, expected);
    assert.is(status, 1, output);
  }
});

test("a configuration for production, a missing one, and a compile error each stop the run", () => {
  const project = sample({ "test/a.test.ts": uvuFile(`console.log("RAN", greet());`, importGreet) });
  assert.match(fails(project.policybind("test", "-p", "tsconfig.json")), /tsconfig.json:\d+:\d+ - error PB4110/);
  project.write({ "src/greet.ts": String(sampleFiles["src/greet.ts"]).replace(/return .*/, "return policy<T>();") });
  for (const _ of ["first", "second"]) {
    const output = fails(project.policybind("test"));
    assert.match(output, "src/greet.ts:5:10 - error");
    assert.not.match(output, "RAN");
  }
  rmSync(project.path("tsconfig.test.json"));
  assert.match(fails(project.policybind("test")), /tsconfig.test.json.*PB1001/);
});

test.run();
