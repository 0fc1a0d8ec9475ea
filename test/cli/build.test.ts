import { existsSync, readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, succeeds, tsconfig, type Project } from "../support/project.js";
import { sample, sampleFiles } from "./sample.js";

const build = (project: Project, ...args: string[]) => project.policybind("build", "src/main.ts", ...args);
const buildAndRun = (project: Project, ...args: string[]) => {
  succeeds(build(project, ...args));
  return succeeds(project.node("dist/main.js")).trim();
};

test("a production bundle runs, has no mock or policybind, and is reported with its bindings", () => {
  const project = sample();
  const report = succeeds(build(project));
  const code = project.read("dist/main.js");
  assert.match(report, `dist/main.js  ${code.length} B`);
  assert.match(report, "host: normal (bindings/host/normal.ts)");
  assert.not.match(code, /MOCK|policybind/);
  assert.is(succeeds(project.node("dist/main.js")), "hello 1\n");
  assert.is(succeeds(build(project)), report);
  assert.is(project.read("dist/main.js"), code);
  assert.is(buildAndRun(project, "-p", "tsconfig.test.json"), "hello MOCK");
});

test("every error is placed, twice in a row, and the previous output stays", () => {
  const project = sample({ "dist/main.js": "previous" });
  project.write({
    "src/main.ts": `import "./greet.js";\nimport "./escape.js";\nimport "./broken.js";\n`,
    "src/greet.ts": `${sampleFiles["src/greet.ts"]}/* é */ export { x } from "./absent.js";\n`,
    "src/escape.ts": String(sampleFiles["src/greet.ts"]).replace(/return .*/, "return policy<T>();"),
    "src/broken.ts": "let é = ;\n",
  });
  const output = fails(build(project));
  assert.match(output, /src\/escape.ts:5:10 - error PB2\d+.*\n.*\n> 5 \|.*\n +\| +\^{11}\n/);
  assert.match(output, 'src/greet.ts:7:27 - error PB4101: Could not resolve "./absent.js"');
  assert.match(output, "src/broken.ts:1:9 - error PB4101");
  assert.match(output, "Found 3 errors");
  assert.equal([build(project).status, build(project).output], [1, output]);
  assert.is(project.read("dist/main.js"), "previous");
});

test("an import from an emptied file is an error", () => {
  assert.match(fails(build(sample({ "src/greet.ts": "" }))), /src\/main.ts:1:10 - error PB4101/);
});

test("a mock or a part of policybind fails a production build, at the import", () => {
  const project = sample({
    "src/main.ts": `import "./debug.js";\nimport "./plain.js";\nimport { x } from "./mock.js";\nconsole.log(x);`,
    "src/debug.ts": `import { name } from "../bindings/host/mock.js";
import { selected } from "policybind/runtime";
console.log(name, selected);`,
    "src/plain.js": `import { policy } from "policybind";\npolicy();`,
    "src/mock.ts": "export interface A extends Date {}\nexport const x = Date.now();",
  });
  const output = fails(build(project));
  assert.match(
    output,
    /src\/debug.ts:1:22 - error PB4105.*'bindings\/host\/mock.ts'[^]*src\/main.ts:1:8 - It is reached/,
  );
  assert.match(output, /src\/debug.ts:2:26 - error PB4106.*'policybind\/runtime'/);
  assert.match(output, /src\/plain.js:1:24 - error PB4106/);
  assert.match(output, "Found 3 errors");
  assert.match(fails(build(project, "--external", "policybind")), /src\/debug.ts:2:26 - error PB4106/);
  assert.not(existsSync(project.path("dist")));
});

test("selecting the mock for production fails, even if it would be inlined away", () => {
  const project = sample({
    "tsconfig.json": tsconfig({ binding: "mock" }),
    "bindings/host/mock.ts": "export const name = (seed: number) => String(seed);",
  });
  assert.match(fails(build(project)), /tsconfig.json:\d+:\d+ - error PB4105/);
});

test("a misspelt mode or binding never falls back, with or without a policy in the bundle", () => {
  const project = sample({ "tsconfig.json": tsconfig({ mode: "tset" }), "src/plain.ts": "" });
  assert.match(fails(project.policybind("build", "src/plain.ts")), "Did you mean 'test'?");
  project.write({ "tsconfig.json": tsconfig({ binding: "nromal" }) });
  assert.match(fails(build(project)), "Did you mean 'normal'?");
  assert.not(existsSync(project.path("dist")));
});

test("CommonJS and ES module sources keep their globals and source positions in either format", () => {
  const project = sample({
    "node_modules/old/package.json": { name: "old" },
    "node_modules/old/index.js": `exports.sep = require("node:path").posix.sep + typeof __dirname;`,
    "src/main.ts": `#!/usr/bin/env node
import { sep } from "old";
import { fail } from "./a #é.js";
console.log(sep, import.meta.url.split("/").at(-1));
fail();`,
    "src/a #é.ts": String(sampleFiles["src/greet.ts"])
      .replace("greet", "fail")
      .replace(/return .*/, `policy<T>().name(1);\n  throw new Error("here");`),
  });
  for (const [format, name] of Object.entries({ esm: "app.mjs", cjs: "app.cjs" })) {
    succeeds(build(project, "--format", format, "--outfile", `out/${name}`, "--minify", "--sourcemap"));
    const { stdout, output } = project.node("--enable-source-maps", `out/${name}`);
    assert.is(stdout, `/string ${name}\n`);
    assert.match(output, "src/a #é.ts:6:9");
    assert.not.match(project.read(`out/${name}.map`), project.folder);
    if (process.platform !== "win32") assert.is(project.run(`out/${name}`).stdout, stdout);
  }
});

test("several entries, externals and the browser platform", () => {
  const project = sample({ "src/other.ts": `export * from "left";\nexport * from "right/sub";\nimport "node:os";` });
  const externals = ["--external", "left", "--external", "right"];
  succeeds(build(project, "src/other.ts", "--outdir", "out", ...externals));
  assert.equal(readdirSync(project.path("out")), ["main.js", "other.js"]);
  assert.match(project.read("out/other.js"), 'from "right/sub"');
  assert.match(fails(build(project, "src/other.ts", "--platform", "browser", ...externals)), "exists only in Node");
});

test("a source is never overwritten, and a bad path gets no stack trace", () => {
  const project = sample({ "src/plain.js": "console.log(1)" });
  assert.match(fails(project.policybind("build", "src/plain.js", "--outdir", "src")), "would replace a source");
  assert.match(fails(build(project, "--outfile", "src/greet.ts")), "would replace a source");
  assert.is(project.read("src/plain.js"), "console.log(1)");
  assert.match(fails(build(project, "--outfile", "src/main.ts/out.js")), "PB4104");
  assert.match(fails(project.policybind("build", "src/mian.ts")), /src\/mian.ts.*PB4103.*no such file/);
});

test("a root with only references gives each project its own aliases and options", () => {
  const options = { composite: true, rootDir: ".." };
  const project = sample({
    "tsconfig.json": { files: [], references: [{ path: "tsconfig.app.json" }, { path: "lib" }] },
    "tsconfig.app.json": tsconfig({}, { composite: true, paths: { "@/*": ["./src/*"] } }),
    "lib/tsconfig.json": tsconfig({}, { ...options, useDefineForClassFields: false, paths: { "@/*": ["./src/*"] } }),
    "lib/src/greet.ts": "export class Empty { field?: number }",
    "lib/src/index.ts": `export { Empty } from "@/greet.js";\nexport { greet } from "../../src/greet.js";`,
    "src/main.ts": `import type * as Normal from "../bindings/host/normal.js";
import { Empty, greet as theirs } from "../lib/src/index.js";
import { greet } from "@/greet.js";
class Full { field?: number }
console.log(greet(), theirs<typeof Normal>(), "field" in new Empty(), "field" in new Full());`,
  });
  for (const _ of ["cold", "warm"]) assert.is(buildAndRun(project), "hello 1 hello 1 false true");
});

test("tsconfigs with comments, a BOM, UTF-16 and every form of extends, and sources in UTF-16", () => {
  const utf16 = (text: unknown) => Buffer.from(`\uFEFF${text}`, "utf16le");
  const project = sample({
    "node_modules/shared-config/package.json": { name: "shared-config" },
    "node_modules/shared-config/tsconfig.json": { compilerOptions: tsconfig()["compilerOptions"] },
    "aliases.json": `\uFEFF{ /* comment */ "compilerOptions": { "paths": { "@/*": ["./src/*"], }, }, }`,
    "tsconfig.json": utf16(`// comment\r\n{ "extends": ["shared-config", "./aliases"], }`),
    "src/greet.ts": utf16(sampleFiles["src/greet.ts"]),
    "src/main.ts": utf16(`import { greet } from "@/greet.js";\r\nconsole.log(greet(), "é");`),
  });
  for (const _ of ["cold", "warm"]) assert.is(buildAndRun(project), "hello 1 é");
});

test("decorator metadata is emitted", () => {
  const project = sample({
    "tsconfig.json": tsconfig({}, { experimentalDecorators: true, emitDecoratorMetadata: true }),
    "src/main.ts": `${sampleFiles["src/greet.ts"]}
Object.assign(Reflect, { metadata: (key: string, types: Function[]) => () => console.log(key, types[0]!.name, greet()) });
@(() => {}) class Service { constructor(when: Date) {} }`,
  });
  assert.is(buildAndRun(project), "design:paramtypes Date hello 1");
});

test("the stock policies leave nothing behind, and their mocks are refused", () => {
  const project = sample({
    "src/main.ts": `import { policy } from "policybind";
import type { Clock } from "policybind/clock";
import type { Fs } from "policybind/fs";
const old = <T extends Fs & Clock>() => policy<T>().statSync(".").mtimeMs < policy<T>().now() + 1e6;
console.log(old());`,
  });
  assert.match(
    succeeds(build(project)),
    "clock: normal (policybind/clock/normal)\n  fs: normal (policybind/fs/normal)",
  );
  assert.not.match(project.read("dist/main.js"), /policybind|bindings/);
  assert.is(succeeds(project.node("dist/main.js")), "true\n");
  project.write({ "src/main.ts": `import * as mock from "policybind/clock/mock";\nconsole.log(mock);` });
  assert.match(fails(build(project)), /src\/main.ts:1:23 - error PB4105.*'policybind\/clock\/mock'[^]*Found 1 error/);
});

test.run();
