import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { planSetup } from "../../src/setup/index.js";
import { writeChanges } from "../../src/setup/write.js";
import { Project, succeeds } from "../support/project.js";
import { empty, entry, init } from "./support.js";

const program = ["bindings/clock/normal.ts", "bindings/clock/policy.ts", "src/main.ts"];
const tests = ["bindings/clock/mock.ts", "src/__tests__/b.ts", "src/a.spec.ts", "src/a.test.ts", "test/helper.ts"];
const layouts = {
  "no tsconfig": undefined,
  "an empty file": "",
  "only a comment": "// nothing yet",
  "an empty object": "{}",
  "include of src": { include: ["src"] },
  "include of src and test": { include: ["src/**/*", "test/**/*.ts"] },
  "a list of files": { files: ["src/main.ts"] },
  "tests already excluded": { exclude: ["test", "**/*.spec.ts"] },
  "null options": { compilerOptions: null },
};
for (const [name, config] of Object.entries(layouts)) {
  test(`production leaves out the tests and mocks, and the test build has them: ${name}`, () => {
    const files = { ...empty(...program, ...tests), ...(config !== undefined && { "tsconfig.json": config }) };
    const { filesOf, configuration, codes } = init(files);
    assert.equal(codes, []);
    assert.equal(filesOf("tsconfig.json"), program);
    assert.equal(filesOf("tsconfig.test.json"), [...program, ...tests].sort());
    assert.equal(configuration("tsconfig.json").diagnostics, []);
    assert.is(configuration("tsconfig.json").settings.mode, "production");
    assert.is(configuration("tsconfig.test.json").settings.mode, "test");
  });
}

const before = `// Licence
{
\t"compilerOptions": {
\t\t"strict": true // café
\t\t// "noEmit": true,
\t},
\t"include": [
\t\t"src", /* all of it */
\t],
}
`;
const after = `// Licence
{
\t"compilerOptions": {
\t\t"strict": true, // café
\t\t// "noEmit": true,
\t\t"plugins": [{ "transform": "policybind/transform", "transformProgram": true, "mode": "production" }]
\t},
\t"include": [
\t\t"src", /* all of it */
\t\t"bindings",
\t],
\t"exclude": ["**/*.test.*", "bindings/*/mock.ts"],
}
`;
const encodings = {
  "UTF-8": (text) => Buffer.from(text),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "a byte-order mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16 LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
};
for (const [name, encode] of Object.entries(encodings)) {
  test(`comments, layout and bytes are kept: ${name}`, () => {
    const { project } = init({ "tsconfig.json": encode(before) });
    assert.equal(readFileSync(project.path("tsconfig.json")), encode(after));
  });
}

test("inherited plugins, include and exclude stay in force", () => {
  const { json, filesOf } = init({
    ...empty(...program, "src/old/a.ts"),
    "node_modules/shared/tsconfig.json": { compilerOptions: { plugins: [{ name: "css" }] } },
    "config/paths.json": { include: ["../src"], exclude: ["../src/old"] },
    "tsconfig.json": { extends: ["shared/tsconfig.json", "./config/paths.json"] },
  });
  assert.equal(json("tsconfig.json").compilerOptions.plugins, [{ name: "css" }, entry("production")]);
  assert.equal(json("tsconfig.test.json").compilerOptions.plugins, [
    { name: "css" },
    { ...entry("test"), sealed: true },
  ]);
  assert.equal(filesOf("tsconfig.json"), program);
  assert.equal(filesOf("tsconfig.test.json"), program);
});

test("the output folder stays out once there is an exclude", () => {
  const { filesOf } = init({
    ...empty("a.ts", "dist/a.d.ts"),
    "tsconfig.json": { compilerOptions: { outDir: "dist" } },
  });
  assert.equal(filesOf("tsconfig.json"), ["a.ts"]);
  assert.equal(filesOf("tsconfig.test.json"), ["a.ts"]);
});

test("an entry that is there keeps its settings, which tests do not take over", () => {
  const config = { compilerOptions: { plugins: [{ ...entry("production"), binding: "redis" }] }, include: ["src"] };
  const { json, configuration } = init({ "tsconfig.json": config });
  assert.equal(json("tsconfig.json"), config);
  assert.is(configuration("tsconfig.test.json").settings.binding, "mock");
});

test("with a rootDir, bindings go under it, and both builds emit where they should", () => {
  const compilerOptions = { module: "nodenext", lib: ["es5"], rootDir: "src", outDir: "dist", composite: true };
  const { project, plan } = init({
    ...empty("src/main.ts", "test/a.test.ts"),
    "package.json": { type: "module", scripts: { build: "tspc -b tsconfig.json tsconfig.test.json" } },
    "tsconfig.json": { compilerOptions, include: ["src"] },
  });
  assert.is(plan.bindingsFolder, project.path("src/bindings"));
  succeeds(project.link().tspc("-b", "tsconfig.json", "tsconfig.test.json"));
  assert.ok(existsSync(project.path("dist/main.js")));
  assert.ok(existsSync(project.path("test-build/test/a.test.js")));
});

test("TypeScript 5 works out the root from the sources, so bindings go among them", () => {
  const { project, plan } = init({
    ...empty("src/main.ts"),
    "package.json": { devDependencies: { typescript: "^5.9.3" } },
    "tsconfig.json": { compilerOptions: { outDir: "dist" }, include: ["src"] },
  });
  assert.is(plan.bindingsFolder, project.path("src/bindings"));
});

test("a test configuration that is there does not inherit the exclusion of tests", () => {
  const { filesOf, configuration } = init({
    ...empty(...program, ...tests),
    "tsconfig.json": { include: ["src"] },
    "tsconfig.test.json": { extends: "./tsconfig.json", compilerOptions: { noImplicitAny: false } },
  });
  assert.equal(filesOf("tsconfig.test.json"), [...program, ...tests].sort());
  assert.is(configuration("tsconfig.test.json").settings.mode, "test");
});

test("a root with only references: the project with the program gets the entry", () => {
  const root = { files: [], references: [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.node.json" }] };
  const { json, filesOf, configuration } = init({
    ...empty(...program, "vite.config.ts", "test/a.test.ts"),
    "tsconfig.json": root,
    "tsconfig.app.json": { include: ["src"] },
    "tsconfig.node.json": { include: ["vite.config.ts"] },
  });
  assert.equal(json("tsconfig.json"), root);
  assert.equal(json("tsconfig.node.json"), { include: ["vite.config.ts"] });
  assert.equal(filesOf("tsconfig.app.json"), program);
  assert.equal(filesOf("tsconfig.test.json"), [...program, "test/a.test.ts"]);
  assert.equal(configuration("tsconfig.json").diagnostics, []);
});

test("a root with only references: each package gets the entry, and one test build covers them", () => {
  const member = { compilerOptions: { composite: true }, include: ["src"] };
  const { json, filesOf, configuration } = init({
    ...empty("packages/a/src/a.ts", "packages/b/src/b.ts", "packages/b/src/b.test.ts"),
    "tsconfig.json": { files: [], references: [{ path: "packages/a" }, { path: "packages/b" }] },
    "packages/a/tsconfig.json": member,
    "packages/b/tsconfig.json": member,
  });
  for (const name of ["a", "b"]) {
    assert.equal(json(`packages/${name}/tsconfig.json`).compilerOptions.plugins, [entry("production")]);
  }
  assert.equal(filesOf("tsconfig.test.json"), ["packages/b/src/b.test.ts"]);
  assert.is(configuration("tsconfig.test.json").projects.length, 3);
  assert.is(configuration("tsconfig.test.json").settings.mode, "test");
});

const mistakes = {
  "no project": [{}, "PB5201"],
  "a broken package.json": [{ "package.json": "{ oops" }, "PB5202"],
  "scripts of the wrong form": [{ "package.json": { scripts: [] } }, "PB5202"],
  "a broken tsconfig": [{ "package.json": {}, "tsconfig.json": '{ "include": [' }, "PB1001"],
  "a missing base": [{ "package.json": {}, "tsconfig.json": { extends: "./gone.json" } }, "PB1001"],
  "production in test mode": [{ "tsconfig.json": { compilerOptions: { plugins: [entry("test")] } } }, "PB5205"],
} as const;
for (const [name, [files, code]] of Object.entries(mistakes)) {
  test(`an error, and no change: ${name}`, () => {
    const { changes, diagnostics } = planSetup(new Project(files).path("tsconfig.json"));
    assert.equal(changes, []);
    assert.equal([...new Set(diagnostics.map((one) => one.code))], [code]);
  });
}

test("a write that fails undoes the others", () => {
  const project = new Project({ "package.json": "{}", "tsconfig.json": "{}" });
  const { changes } = planSetup(project.folder);
  mkdirSync(project.path("tsconfig.test.json"));
  assert.is(writeChanges(changes)?.code, "PB5206");
  assert.equal([project.read("package.json"), project.read("tsconfig.json")], ["{}", "{}"]);
});

test("the command: a dry run, a run, a second run and a mistake", () => {
  const project = new Project({ "package.json": {} });
  assert.match(succeeds(project.policybind("init", "--dry-run")), "Would create tsconfig.json");
  assert.not(existsSync(project.path("tsconfig.json")));
  assert.match(succeeds(project.policybind("init")), "Created tsconfig.test.json");
  assert.match(succeeds(project.policybind("init")), "Nothing to change.");
  const { status, output } = project.write({ "package.json": "{ oops" }).policybind("init");
  assert.is(status, 1);
  assert.match(output, /package\.json:1:\d+ - error PB5202/);
});

test.run();
