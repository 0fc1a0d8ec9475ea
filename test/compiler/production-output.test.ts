import { test } from "uvu";
import * as assert from "uvu/assert";
import { succeeds, tsconfig, type Files } from "../support/project.js";
import { clockProject, javascriptOf, runMain } from "./compile.js";

/** A binding, code that uses it, what a person would have written instead, and what both print. */
const pairs: Record<string, [normal: string, code: string, twin: string, printed: string]> = {
  "a call on a global": ["export const f = (a: number) => Math.abs(a);", "T.f(-1)", "console.log(Math.abs(-1));", "1"],
  "a re-export": [
    'export { basename as f } from "node:path";',
    'T.f("a/b")',
    'import { basename } from "node:path"; console.log(basename("a/b"));',
    "b",
  ],
  "a star re-export": [
    'export * from "node:path";',
    "T.sep",
    'import { sep } from "node:path"; console.log(sep);',
    "/",
  ],
  "a namespace's function": [
    'import * as path from "node:path"; export function f(...parts: string[]) { return path.join(...parts); }',
    'T.f("a", ...["b"])',
    'import * as path from "node:path"; console.log(path.join("a", ...["b"]));',
    "a/b",
  ],
  "a destructured default import": [
    'import path from "node:path"; export const { join: f } = path;',
    'T.f("a")',
    'import path from "node:path"; console.log(path.join("a"));',
    "a",
  ],
  "a constructor": [
    "export const f = (a: number) => new Date(a);",
    "T.f(7).getTime()",
    "console.log(new Date(7).getTime());",
    "7",
  ],
  "literal arguments": [
    "export const f = (a: number) => Math.max(1, a, 3);",
    "T.f(2)",
    "console.log(Math.max(1, 2, 3));",
    "3",
  ],
  "a property, for a bundler's define": [
    "export const env = process.env;",
    "T.env.UNSET_NAME",
    "console.log(process.env.UNSET_NAME);",
    "undefined",
  ],
  "a global that its export hides": [
    "const real = btoa; export { real as btoa };",
    'T.btoa("a")',
    'console.log(btoa("a"));',
    "YQ==",
  ],
  "a whole object": ["export default Math;", "T.abs(-2)", "console.log(Math.abs(-2));", "2"],
  "a module of the project": [
    'export { f } from "../../src/helper.js";',
    "T.f()",
    'import { f } from "./helper.js"; console.log(f());',
    "helped",
  ],
  "a member with a body": [
    "export const f = (a: number) => a + 1;",
    "T.f(1)",
    'import { f } from "../bindings/any/normal.js"; console.log(f(1));',
    "2",
  ],
  "a binding with an effect": [
    'console.log("loaded"); export const f = () => Math.abs(-1);',
    "T.f()",
    'import "../bindings/any/normal.js"; console.log(Math.abs(-1));',
    "loaded\n1",
  ],
  "a value that may have changed": [
    "export const code = process.exitCode;",
    "T.code",
    'import { code } from "../bindings/any/normal.js"; console.log(code);',
    "undefined",
  ],
};

const projectWith = (normal: string, main: string) =>
  clockProject({
    "bindings/any/policy.ts":
      'import type { Policy } from "policybind"; export interface Any extends Policy { [name: string]: any }',
    "bindings/any/normal.ts": normal,
    "src/helper.ts": 'export const f = () => "helped";',
    "src/main.ts": `import { policy, type Handle } from "policybind"; import type { Any } from "../bindings/any/policy.js"; ${main}`,
  });

for (const [name, [normal, code, twin, printed]] of Object.entries(pairs)) {
  test(name, () => {
    const project = projectWith(normal, `const T = policy<Any>(); console.log(${code});`);
    assert.is(javascriptOf(project, "src/main.ts"), twin);
    assert.is(succeeds(runMain(project)).trim(), printed);
  });
}

test("destructured members are wired like any other, and join the file's own imports", () => {
  const project = projectWith(
    'export { basename, extname } from "node:path"; export const max = (...all: number[]) => Math.max(...all);',
    'import { extname } from "node:path"; const { basename, extname: end, max: Math } = policy<Any>(); console.log(basename("a/b"), end(extname("a.c")), Math(1));',
  );
  const twin =
    'import { extname, basename } from "node:path"; console.log(basename("a/b"), extname(extname("a.c")), Math.max(1));';
  assert.is(javascriptOf(project, "src/main.ts"), twin);
  assert.is(succeeds(runMain(project)), "b  1\n");
});

test("what a binding needs is imported where its policy is", () => {
  const project = projectWith('export { f } from "../../src/helper.js";', "console.log(policy<Any>().f());").write({
    "src/first.ts": 'console.log("first"); export const first = 1;',
    "src/helper.ts": 'console.log("helper"); export const f = () => "helped";',
  });
  project.write({ "src/main.ts": `import { first } from "./first.js"; ${project.read("src/main.ts")}` });
  assert.is(succeeds(runMain(project)), "first\nhelper\nhelped\n");
});

test("nothing is inlined from a file that a bundler may replace", () => {
  const replaced: [string, Files][] = [
    ["./impl.js", { "package.json": { type: "module", browser: { "./bindings/any/impl.js": "./web.js" } } }],
    ["./impl.js", { "package.json": { type: "module", browser: { "./out/bindings/any/normal.js": "./web.js" } } }],
    ["./impl", { "bindings/any/impl.native.ts": "" }],
    ["node:os", { "package.json": { type: "module", browser: { os: "./web.js" } } }],
  ];
  for (const [specifier, files] of replaced) {
    const project = projectWith(`export { uptime } from "${specifier}";`, "policy<Any>().uptime();");
    project.write({ "bindings/any/impl.ts": "export const uptime = () => Date.now();", ...files });
    assert.match(
      javascriptOf(project, "src/main.ts"),
      /^import \{ uptime \} from "\.\.\/bindings\/any\/normal\.js"; uptime\(\);$/,
    );
  }
});

test("for a bundler, a binding is spelt as the file's aliases are", () => {
  const project = clockProject({
    "tsconfig.json": tsconfig({}, { module: "esnext", moduleResolution: "bundler", paths: { "@/*": ["./*"] } }),
    "bindings/clock/normal.ts": "export const now = () => 1 + 1;",
    "src/main.ts":
      'import { policy } from "policybind"; import type { Clock } from "@/bindings/clock/policy"; policy<Clock>().now();',
  });
  assert.is(javascriptOf(project, "src/main.ts"), 'import { now } from "../bindings/clock/normal"; now();');
});

test("a template is emitted once, under its own name, with nothing of the mock or of policybind", () => {
  assert.is(javascriptOf(clockProject(), "src/stamp.ts"), "export function stamp() { return Number(1); }");
});

test("the stock Process meets a bundler's define", () => {
  const main =
    'import { policy } from "policybind"; import type { Process } from "policybind/process"; console.log(policy<Process>().env.NODE_ENV);';
  assert.is(javascriptOf(clockProject({ "src/main.ts": main }), "src/main.ts"), "console.log(process.env.NODE_ENV);");
});

test("a barrel that re-exports policybind does not import it", () => {
  for (const barrel of ['export * from "policybind";', 'export { policy, type Policy } from "policybind";']) {
    const project = clockProject({ "src/main.ts": barrel });
    assert.not.match(javascriptOf(project, "src/main.ts"), "policybind");
    succeeds(runMain(project));
  }
});

test.run();
