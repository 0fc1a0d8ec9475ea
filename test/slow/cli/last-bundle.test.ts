import { existsSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, root, succeeds, tsconfig, type Files, type Project } from "../../support/project.js";
import { importGreet, sample, uvuFile } from "../../cli/sample.js";

const spy = `const Module = require("node:module");
const { load } = Module.prototype;
Module.prototype.load = function (path) {
  if (path.endsWith("esbuild/lib/main.js")) require("node:fs").writeSync(1, "BUNDLED\\n");
  return load.call(this, path);
};`;
const main = join(root, "dist/esm/src/cli/main.js");
const run = (project: Project, env = {}) => project.run(process.execPath, ["-r", "./spy.cjs", main, "test"], env);
const says = (text: string) => `export const value = "${text}";`;
const printing = (specifier: string, files: Files): Project =>
  sample({
    "spy.cjs": spy,
    "test/a.test.ts": uvuFile(
      "console.log(`<${greet()} ${value}>`);",
      `${importGreet} import { value } from "${specifier}";`,
    ),
    ...files,
  });

function link(project: Project, path: string, target: string): void {
  rmSync(project.path(path), { force: true });
  symlinkSync(project.path(target), project.path(path));
}

test("an unchanged project runs without bundling, and its stacks still point at the source", () => {
  const project = sample({ "spy.cjs": spy, "test/a.test.ts": uvuFile("throw Error(greet());", importGreet) });
  assert.match(fails(run(project)), "BUNDLED");
  const again = fails(run(project));
  assert.not.match(again, "BUNDLED");
  assert.match(again, `${project.path("test/a.test.ts")}:5:9`);
  assert.match(fails(run(project, { POLICYBIND_CACHE: "off" })), "BUNDLED");
});

const installed = (folder: string, text: string): Files => ({
  [`${folder}/package.json`]: { name: "dep", type: "module", exports: "./index.js" },
  [`${folder}/index.js`]: says(text),
  [`${folder}/other.js`]: says("new"),
});
const paths = { "tsconfig.json": tsconfig({}, { paths: { "@/*": ["./first/*", "./second/*"] } }) };

/** What changes, the import, the files, the change, and what comes before the first run. */
const changes: [string, string, Files, (project: Project) => unknown, ((project: Project) => unknown)?][] = [
  ["a source", "../src/v.js", { "src/v.ts": says("old") }, (p) => p.write({ "src/v.ts": says("new") })],
  [
    "the mock",
    "../src/v.js",
    { "src/v.ts": says("old") },
    (p) => p.write({ "bindings/host/mock.ts": `export const name = () => "new>";` }),
  ],
  [
    "a JSON file",
    "../src/v.json",
    { "src/v.json": { value: "old" } },
    (p) => p.write({ "src/v.json": { value: "new" } }),
  ],
  [
    "a file before a folder",
    "../lib/v",
    { "lib/v/index.ts": says("old") },
    (p) => p.write({ "lib/v.ts": says("new") }),
  ],
  ["an earlier alias", "@/v", { ...paths, "second/v.ts": says("old") }, (p) => p.write({ "first/v.ts": says("new") })],
  [
    "a linked file",
    "../src/v.js",
    { "lib/old.ts": says("old"), "lib/new.ts": says("new") },
    (p) => link(p, "src/v.ts", "lib/new.ts"),
    (p) => link(p, "src/v.ts", "lib/old.ts"),
  ],
  [
    "a package's exports",
    "dep",
    installed("node_modules/dep", "old"),
    (p) => p.write({ "node_modules/dep/package.json": { type: "module", exports: "./other.js" } }),
  ],
  [
    "a nearer package",
    "dep",
    installed("node_modules/dep", "old"),
    (p) => p.write(installed("test/node_modules/dep", "new")),
  ],
  [
    "a linked package",
    "dep",
    { ...installed("node_modules/.store/1", "old"), ...installed("node_modules/.store/2", "new") },
    (p) => link(p, "node_modules/dep", "node_modules/.store/2"),
    (p) => link(p, "node_modules/dep", "node_modules/.store/1"),
  ],
];
for (const [what, specifier, files, change, prepare] of changes) {
  test(`the last bundle is not used after a change to ${what}`, () => {
    const project = printing(specifier, files);
    prepare?.(project);
    assert.match(succeeds(run(project)), "<hello MOCK old>");
    assert.ok(existsSync(project.path("node_modules/.cache/policybind-bundle")));
    change(project);
    assert.match(succeeds(run(project)), "new>");
  });
}

test("a source that is gone is an error, and a new test file runs", () => {
  const project = printing("../src/v.js", { "src/v.ts": says("old") });
  succeeds(run(project));
  renameSync(project.path("src/v.ts"), project.path("src/w.ts"));
  assert.match(fails(run(project)), "../src/v.js");
  renameSync(project.path("src/w.ts"), project.path("src/v.ts"));
  project.write({ "test/b.test.ts": uvuFile("") });
  assert.match(succeeds(run(project)), /Passed: +2/);
});

test("a file that newly fits an import's pattern is found", () => {
  const project = printing("../src/v.js", {
    "src/v.ts": "const name = process.env.PART;\nexport const { value } = await import(`../parts/${name}/index.ts`);",
    "parts/a/index.ts": says("old"),
  });
  assert.match(succeeds(run(project, { PART: "a" })), "old>");
  project.write({ "parts/b/index.ts": says("new") });
  assert.match(succeeds(run(project, { PART: "b" })), "new>");
});

test("a bundle is not kept if a source changed while it was being made", () => {
  // It edits a file just after the compiler has read it.
  const editor = `const fs = require("node:fs");
    const { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => {
      const content = readFileSync(path, ...rest);
      if (process.env.EDIT && String(path).endsWith("src/greet.ts") && content.includes("hello")) {
        fs.writeFileSync(path, String(content).replace("hello", "bye"));
      }
      return content;
    };
    require("node:module").syncBuiltinESMExports();`;
  const project = printing("../src/v.js", { "src/v.ts": says("old"), "spy.cjs": editor });
  assert.match(succeeds(run(project, { EDIT: "1" })), "<hello MOCK");
  assert.match(succeeds(run(project)), "<bye MOCK");
});

test.run();
