import { test } from "uvu";
import * as assert from "uvu/assert";
import { Compiler } from "../../src/compiler/index.js";
import { succeeds, tsconfig, type Project } from "../support/project.js";
import { clockProject, compile, runMain } from "./compile.js";

function onlyError(project: Project, file = "src/stamp.ts") {
  const { output, diagnostics } = compile(project, file);
  assert.is(output, undefined);
  assert.is(diagnostics.length, 1, JSON.stringify(diagnostics));
  const [{ code, file: path, start, length, fix }] = diagnostics;
  return { code, fix, at: project.read(path.slice(project.folder.length)).slice(start, start + length) };
}

const mistakes: [object, string, string, string][] = [
  [{ mdoe: "test" }, "PB1003", '"mdoe": "test"', "Did you mean 'mode'?"],
  [{ mode: "tset" }, "PB1004", '"mode": "tset"', "Did you mean 'test'?"],
  [{ mode: "development" }, "PB1004", '"mode": "development"', "'production'"],
  [{ binding: "mokc" }, "PB1007", '"binding": "mokc"', "Did you mean 'mock'?"],
  [{ mode: "test", binding: "mokc" }, "PB1007", '"binding": "mokc"', "Did you mean 'mock'?"],
  [{ binding: "../mock" }, "PB1005", '"binding": "../mock"', "the name of a module"],
  [{ select: { clcok: "mock" } }, "PB1006", '"clcok": "mock"', "Did you mean 'clock'?"],
  [{ select: { clock: "nromal" } }, "PB1007", '"clock": "nromal"', "Did you mean 'normal'?"],
  [{ select: { clock: [] } }, "PB1005", '"clock": []', "a list of them"],
  [{ select: "clock" }, "PB1005", '"select": "clock"', "an object"],
  [{ transformProgram: false }, "PB1005", '"transformProgram": false', '"transformProgram": true'],
];
for (const [entry, code, at, fix] of mistakes) {
  test(`${JSON.stringify(entry)} is ${code}`, () => {
    const error = onlyError(clockProject({ "tsconfig.json": tsconfig(entry) }));
    assert.equal([error.code, error.at], [code, at]);
    assert.match(error.fix, fix);
  });
}

test("a missing entry, a repeated entry and a broken or missing tsconfig are errors", () => {
  const entry = { transform: "policybind/transform", transformProgram: true };
  assert.is(onlyError(clockProject({ "tsconfig.json": { compilerOptions: {} } })).code, "PB1002");
  assert.is(onlyError(clockProject({ "tsconfig.json": tsconfig({}, { plugins: [entry, entry] }) })).code, "PB1008");
  assert.is(
    compile(clockProject({ "tsconfig.json": '{ "extends": "./gone.json" }' }), "src/stamp.ts").diagnostics[0].code,
    "PB1001",
  );
  assert.is(compile(clockProject(), "src/stamp.ts", "gone.json").diagnostics[0].code, "PB1001");
});

test("a mistake in an extended file is reported in that file", () => {
  const project = clockProject({
    "base.json": tsconfig({ mode: "tset" }),
    "tsconfig.json": { extends: "./base.json" },
  });
  assert.is(compile(project, "src/stamp.ts").diagnostics[0].file, project.path("base.json"));
});

test("a selected binding that is missing, or that the tsconfig leaves out, is an error", () => {
  const excluding = tsconfig({ binding: "mock" }, {}, { exclude: ["**/mock.ts"] });
  assert.is(onlyError(clockProject({ "tsconfig.json": excluding })).code, "PB3002");
  const project = clockProject({
    "bindings/bare/policy.ts":
      'import type { Policy } from "policybind"; export interface Bare extends Policy { f(): void }',
    "src/bare.ts":
      'import { policy } from "policybind"; import type { Bare } from "../bindings/bare/policy.js"; policy<Bare>().f();',
  });
  assert.equal(onlyError(project, "src/bare.ts"), {
    code: "PB1007",
    at: "f",
    fix: "Add normal.ts, or select another binding. A binding is a module beside the policy's file.",
  });
});

const mockConfig = JSON.stringify(tsconfig({ binding: "mock" }), null, 2);
const forms = {
  "comments and trailing commas": { "tsconfig.json": `// note\n${mockConfig.replace('"mock"', '"mock", /* last */')}` },
  "a byte-order mark": { "tsconfig.json": `\uFEFF${mockConfig}` },
  "UTF-16": { "tsconfig.json": Buffer.from(`\uFEFF${mockConfig}`, "utf16le") },
  "big-endian UTF-16": { "tsconfig.json": Buffer.from(`\uFEFF${mockConfig}`, "utf16le").swap16() },
  "extends from a package": {
    "node_modules/@acme/config/tsconfig.json": mockConfig,
    "tsconfig.json": { extends: "@acme/config/tsconfig.json", include: ["src", "bindings"] },
  },
  "extends as an array": {
    "a.json": tsconfig(),
    "b.json": mockConfig,
    "tsconfig.json": { extends: ["./a.json", "./b.json"] },
  },
  "only references": { "app.json": mockConfig, "tsconfig.json": { files: [], references: [{ path: "./app.json" }] } },
  "select over binding": { "tsconfig.json": tsconfig({ binding: "normal", select: { clock: ["mock", "normal"] } }) },
};
for (const [form, files] of Object.entries(forms)) {
  test(`a tsconfig with ${form} is read`, () => assert.is(succeeds(runMain(clockProject(files))), "11\n"));
}

test("a compiler sees a change only after invalidate, and names what it depends on", () => {
  const project = clockProject();
  const compiler = new Compiler({ project: project.path("tsconfig.json") });
  const stamp = () => compiler.compile(project.path("src/stamp.ts"), project.read("src/stamp.ts"));
  const before = stamp();
  for (const file of ["policy.ts", "normal.ts"])
    assert.ok(before.dependencies.files.includes(project.path(`bindings/clock/${file}`)));
  project.write({ "bindings/clock/normal.ts": "export const now = () => Date.now();" });
  assert.equal(stamp(), before);
  compiler.invalidate();
  assert.match(stamp().output!.code, "return Date.now()");
});

test("a guard depends on the mock that is not there", () => {
  const project = clockProject({ "tsconfig.json": tsconfig({ mode: "test" }) });
  project.run("rm", ["bindings/clock/mock.ts"]);
  const { dependencies, bindings } = compile(project, "src/stamp.ts");
  assert.ok(dependencies.missing.includes(project.path("bindings/clock/mock.ts")));
  assert.equal(bindings, [{ policy: "clock", binding: "mock", file: undefined }]);
});

test.run();
