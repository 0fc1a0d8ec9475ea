import { cpSync, readdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Compiler } from "../../../src/compiler/index.js";
import { CachedCompiler } from "../../../src/hosts/cached-compiler.js";
import { Project, root, succeeds, tsconfig } from "../../support/project.js";
import { policyText, sample, sampleFiles } from "../../cli/sample.js";

const moduleUrl = new URL("../../../src/hosts/cached-compiler.js", import.meta.url).href;
const folder = "node_modules/.cache/policybind";
const entries = (project: Project) => readdirSync(project.path(folder)).map((name) => `${folder}/${name}`);
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

/** Compiles through the cache, and asserts that the compiler alone gives the same. */
function compile(project: Project, file = "src/greet.ts", config = "tsconfig.json"): string {
  const options = { project: project.path(config) };
  const [cached, direct] = [new CachedCompiler(options), new Compiler(options)].map((one) =>
    one.compile(project.path(file), project.read(file)),
  );
  assert.equal(plain(cached), plain(direct));
  return cached.output?.code ?? cached.diagnostics.map(({ code }) => code).join();
}

function loadsTypeScript(project: Project, file = "src/greet.ts"): boolean {
  const script = `
    import { readFileSync } from "node:fs";
    import { createRequire } from "node:module";
    import { CachedCompiler } from ${JSON.stringify(moduleUrl)};
    const compiler = new CachedCompiler({ project: "tsconfig.json" });
    const file = ${JSON.stringify(file)};
    if (compiler.compile(file, readFileSync(file, "utf8")).diagnostics.length > 0) process.exit(1);
    console.log(Object.keys(createRequire(import.meta.url).cache).some((path) => /typescript(-parser)?\\.c?js$/.test(path)));`;
  return JSON.parse(succeeds(project.node("--input-type=module", "--eval", script)));
}

test("only a cold run loads TypeScript, and an unrelated edit keeps it warm", () => {
  const project = sample();
  assert.is(loadsTypeScript(project), true);
  project.write({ "src/main.ts": "", "src/new.ts": "" });
  assert.is(loadsTypeScript(project), false);
  assert.match(compile(project), "Math.floor(1.5)");
});

test("files that share a constraint share the answer on it, until it becomes a policy", () => {
  const generic = (name: string) =>
    `import type { Row } from "./row.js";\nexport function ${name}<R extends Row>() {}\n`;
  const project = sample({ "src/row.ts": "export interface Row {}", "src/a.ts": generic("a") });
  assert.is(compile(project, "src/a.ts"), "");
  project.write({ "src/b.ts": generic("b") });
  assert.is(loadsTypeScript(project, "src/b.ts"), false);
  assert.is(compile(project, "src/b.ts", "tsconfig.test.json"), "");
  project.write({ "src/row.ts": `export type { Host as Row } from "../bindings/host/policy.js";` });
  assert.match(compile(project, "src/b.ts", "tsconfig.test.json"), "policybind/runtime");
});

test("the cut-down parser gives what the whole of TypeScript gives, errors included", () => {
  const project = sample({ "tsconfig.json": tsconfig({}, { jsx: "react" }, { include: ["**/*"] }) });
  project.copy("test/compiler/fixtures/samples").copy("test/compiler/fixtures/errors", "src");
  project.write({ "src/half.ts": String(sampleFiles["src/greet.ts"]).slice(0, -20) });
  const files = readdirSync(project.folder, { recursive: true, encoding: "utf8" }).filter(
    (file) => /\.[cm]?tsx?$/.test(file) && !file.startsWith("node_modules"),
  );
  for (const config of ["tsconfig.json", "tsconfig.test.json"]) {
    const options = { project: project.path(config) };
    const [cut, whole] = [new CachedCompiler(options), new Compiler(options)].map((one) =>
      files.map((file) => plain(one.compile(project.path(file), project.read(file)))),
    );
    assert.equal(cut, whole);
    assert.ok(whole.filter(({ output }) => output).length > 10);
    assert.ok(whole.filter(({ diagnostics }) => diagnostics.length > 0).length > 2);
  }
});

const edits: [string, (project: Project) => unknown, string][] = [
  ["the file", (p) => p.write({ "src/greet.ts": p.read("src/greet.ts").replace("1.5", "2.5") }), "Math.floor(2.5)"],
  [
    "a forwarder's body",
    (p) => p.write({ "bindings/host/normal.ts": "export const name = (seed: number) => Math.ceil(seed);" }),
    "Math.ceil(1.5)",
  ],
  ["the policy", (p) => p.write({ "bindings/host/policy.ts": policyText("other: () => void;") }), "PB"],
  ["the mode", (p) => p.write({ "tsconfig.json": tsconfig({ mode: "test" }) }), "policybind/runtime"],
  ["the selection", (p) => p.write({ "tsconfig.json": tsconfig({ select: { host: "mock" } }) }), "MOCK|mock"],
  ["what is included", (p) => p.write({ "tsconfig.json": tsconfig({}, {}, { include: ["src"] }) }), "PB"],
  ["the binding, deleted", (p) => rmSync(p.path("bindings/host/normal.ts")), "PB1007"],
];
for (const [what, edit, expected] of edits) {
  test(`a warm cache sees a change to only ${what}`, () => {
    const project = sample();
    assert.match(compile(project), "Math.floor(1.5)");
    edit(project);
    for (const _ of ["cold", "warm"]) assert.match(compile(project), new RegExp(expected.replace(/[()]/g, "\\$&")));
  });
}

test("a change to an extended tsconfig is seen", () => {
  const project = sample({ "base.json": tsconfig(), "tsconfig.json": { extends: "./base.json" } });
  assert.match(compile(project), "Math.floor");
  project.write({ "base.json": tsconfig({ mode: "test" }) });
  assert.match(compile(project), "policybind/runtime");
});

test("a file that was missing is seen when it appears", () => {
  const project = sample();
  rmSync(project.path("bindings/host/mock.ts"));
  assert.not.match(compile(project, "src/greet.ts", "tsconfig.test.json"), "mock.js");
  project.write({ "bindings/host/mock.ts": sampleFiles["bindings/host/mock.ts"] });
  assert.match(compile(project, "src/greet.ts", "tsconfig.test.json"), "mock.js");
});

test("a policy that appears in a folder is seen by the module beside it", () => {
  const project = sample({ "bindings/other/normal.ts": "export let count = 0;\n" });
  assert.is(compile(project, "bindings/other/normal.ts"), "");
  project.write({ "bindings/other/policy.ts": policyText("count: number;") });
  assert.match(compile(project, "bindings/other/normal.ts"), "count$state");
});

test("a link that leads elsewhere is seen, though the text behind it is the same", () => {
  const project = sample();
  renameSync(project.path("bindings/host"), project.path("bindings/first"));
  cpSync(project.path("bindings/first"), project.path("bindings/second"), { recursive: true });
  for (const target of ["first", "second"]) {
    rmSync(project.path("bindings/host"), { force: true });
    symlinkSync(project.path(`bindings/${target}`), project.path("bindings/host"), "junction");
    assert.match(compile(project, "src/greet.ts", "tsconfig.test.json"), `${target}/mock.js`);
  }
});

test("a new source in a referenced project is seen", () => {
  const project = sample({
    "tsconfig.json": tsconfig({}, {}, { references: [{ path: "lib" }] }),
    "lib/tsconfig.json": tsconfig({}, { composite: true }),
    "lib/src/other.ts": "",
    "src/use.ts": `import { make } from "../lib/out/src/make.js";\nconst fake = {};\nmake<typeof fake>();\n`,
  });
  const before = compile(project, "src/use.ts");
  project.write({
    "lib/src/make.ts": `import type { Host } from "../../bindings/host/policy.js";\nexport function make<T extends Host>() {}`,
  });
  assert.is.not(compile(project, "src/use.ts"), before);
});

test("one compiler sees a change after invalidate, and what it read before cannot poison the cache", () => {
  const project = sample({ "src/again.ts": sampleFiles["src/greet.ts"] });
  const compiler = new CachedCompiler({ project: project.path("tsconfig.json") });
  const code = (file: string) => compiler.compile(project.path(file), project.read(file)).output!.code;
  assert.match(code("src/greet.ts"), "Math.floor");
  project.write({ "bindings/host/normal.ts": "export const name = (seed: number) => Math.ceil(seed);" });
  assert.match(code("src/again.ts"), "Math.floor");
  assert.match(compile(project, "src/again.ts"), "Math.ceil");
  compiler.invalidate();
  assert.match(code("src/greet.ts"), "Math.ceil");
});

test("entries hold no absolute path, are the same anywhere, and serve a moved project", () => {
  const aliased = { "tsconfig.json": tsconfig({}, { paths: { "@/*": ["./src/*"] } }) };
  const [here, there, moved] = [sample(aliased), sample(aliased), sample(aliased)];
  compile(here);
  compile(there);
  assert.equal(entries(here), entries(there));
  for (const entry of entries(here)) {
    assert.is(here.read(entry), there.read(entry));
    assert.not.match(here.read(entry), /"(\/|[a-z]:)/i);
  }
  cpSync(here.path(folder), moved.path(folder), { recursive: true });
  assert.is(loadsTypeScript(moved), false);
  compile(moved);
});

test("a damaged entry is a miss", () => {
  const project = sample();
  const expected = compile(project);
  const damages = [
    (text: string) => text.slice(0, text.length / 2),
    (text: string) => text.replaceAll("floor", "round").replaceAll("production", "test"),
    () => "",
    () => "\0\xff".repeat(99),
    () => project.read(entries(project)[0]),
  ];
  for (const damage of damages) {
    for (const entry of entries(project)) writeFileSync(project.path(entry), damage(project.read(entry)));
    assert.is(compile(project), expected);
  }
});

test("the compiler's bytecode is kept, and made again if it is damaged or V8 refuses it", () => {
  const project = sample();
  const bytecode = () => entries(project).filter((entry) => project.read(entry).includes(` ${process.version} `));
  const inodes = () => bytecode().map((entry) => statSync(project.path(entry)).ino);
  let edits = 0;
  function buildAfterEdit(...flags: string[]): void {
    project.write({ "src/greet.ts": String(sampleFiles["src/greet.ts"]).replace("1.5", `${++edits}.25`) });
    succeeds(project.node(...flags, join(root, "dist/esm/src/cli/main.js"), "build", "src/main.ts"));
    assert.match(project.read("dist/main.js"), `Math.floor(${edits}.25)`);
  }

  buildAfterEdit();
  const first = inodes();
  assert.is(first.length, 2);
  buildAfterEdit();
  assert.equal(inodes(), first);
  buildAfterEdit("--no-opt");
  assert.not.equal(inodes(), first);

  for (const entry of bytecode()) {
    const bytes = readFileSync(project.path(entry));
    writeFileSync(project.path(entry), bytes.fill(0xfe, 1000, 9000));
  }
  const damaged = inodes();
  buildAfterEdit("--no-opt");
  assert.not.equal(inodes(), damaged);
});

test("a cache that cannot be written is done without", () => {
  // A file in the folder's place stops root too, which permissions do not.
  const project = sample({ "node_modules/.cache": "" });
  for (const _ of ["first", "second"]) assert.match(compile(project), "Math.floor");
});

test("POLICYBIND_CACHE moves the cache or turns it off", () => {
  const project = sample();
  try {
    for (const place of ["off", project.path("elsewhere")]) {
      process.env.POLICYBIND_CACHE = place;
      compile(project);
    }
  } finally {
    delete process.env.POLICYBIND_CACHE;
  }
  assert.is(readdirSync(project.path("elsewhere")).length, 2);
  assert.not(readdirSync(project.path("node_modules")).includes(".cache"));
});

test.run();
