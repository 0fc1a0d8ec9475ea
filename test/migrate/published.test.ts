import { test } from "uvu";
import * as assert from "uvu/assert";
import { Manifest } from "../../src/migrate/manifest.js";
import { Project, succeeds } from "../support/project.js";
import { inTestBuild, legacyProject, lines, migrate, once, placesIn, snapshot } from "./support.js";

const library = () =>
  legacyProject(
    {
      "package.json": { name: "library", version: "1.0.0", type: "module" },
      "src/index.ts": lines(
        'import { existsSync, Stats, statSync } from "node:fs";',
        'import { homedir } from "node:os";',
        'export { Store } from "./store.js";',
        "function somePrivateHelper(): boolean {",
        "  return existsSync(homedir()) && existsSync(process.cwd());",
        "}",
        "export function ready(): boolean {",
        "  return somePrivateHelper();",
        "}",
        "export const statOf = (path: string): Stats => statSync(path);",
      ),
      "src/store.ts": lines(
        'import fs from "node:fs";',
        "export class Store {",
        "  read(path: string) {",
        '    return fs.readFileSync(path, "utf8");',
        "  }",
        "}",
      ),
      "src/raw.ts": lines(
        'import { readFileSync } from "node:fs";',
        "export const raw = { readFileSync };",
        'export const text = (path: string) => readFileSync(path, "utf8");',
      ),
    },
    { declaration: true },
  );

function declarationsOf(project: Project) {
  succeeds(project.tspc());
  const files = Object.entries(snapshot(project.path("out")));
  return Object.fromEntries(files.map(([name, text]) => [name, name.endsWith(".d.ts") && text]));
}

const migrated = once(() => {
  const project = library();
  return { project, before: declarationsOf(project), report: migrate(project, "src") };
});

test("a library's build makes the same files, with the same declarations", () => {
  const { project, before, report } = migrated();
  assert.equal(declarationsOf(project), before);
  assert.equal([report.moved.length, report.templates], [7, []]);
});

test("a use that an inferred declaration names is left, alone", () => {
  assert.equal(placesIn(migrated().report.left, "src/raw.ts"), ["2:22 PB6107"]);
});

test("the policy takes over the name of the import, so that only the top of the file changes", () => {
  assert.match(migrated().project.read("src/store.ts"), /const fs = policy<Fs>\(\);\n[^]*return fs\.readFileSync/);
});

test("a test hands a fake to a published function", async () => {
  await inTestBuild(
    migrated().project,
    `import { fakeFs } from "policybind/fs/mock";
    import { rebind } from "policybind/testing";
    import type { Fs } from "../bindings/fs/policy.js";
    import { ready, Store } from "../src/index.js";
    assert.equal(rebind<Fs>(fakeFs({ "/a": "A" }), () => new Store().read("/a")), "A");
    assert.deepEqual([ready(), rebind<Fs>({ existsSync: () => false }, ready)], [true, false]);`,
    "normal",
  );
});

test("--public gives signatures their policies, by their own names", () => {
  const project = library();
  migrate(project, "src", "--public");
  assert.match(project.read("src/index.ts"), "function ready<T extends Fs & Process & Os>()");
});

test("a library is told from an application", () => {
  const publishes = (fields: object, options = {}, files = {}) =>
    new Manifest(new Project({ "package.json": fields, ...files }).path("tsconfig.json")).publishesTypes(options);
  const [version, declaration] = ["1.0.0", true];
  assert.ok(publishes({ version }, { declaration }));
  assert.ok(publishes({ types: "./lib" }));
  assert.ok(publishes({ private: true, exports: { types: "./dist/index.d.mts" } }));
  assert.ok(publishes({ version, scripts: { build: "tsup src/index.ts --dts" } }));
  assert.ok(publishes({ version }, {}, { "tsup.config.ts": "export default { dts: true };" }));
  assert.ok(publishes({ version }, {}, { "tsconfig.build.json": { compilerOptions: { declaration } } }));
  assert.not(publishes({ version }, {}, { "tsconfig.json": '{\n  // "declaration": true,\n}' }));
  assert.not(publishes({ version, main: "index.js" }));
  assert.not(publishes({ version, private: true }, { declaration }));
  assert.not(publishes({ private: true, exports: "./src/index.ts" }, { composite: true }));
});

test.run();
