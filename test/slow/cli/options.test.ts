import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { importGreet, nodeFile, sample, testConfig, uvuFile } from "../../cli/sample.js";
import { nodeMajors, nodeOf, programOf } from "../../support/programs.js";
import { fails, root, succeeds, tsconfig, type Project } from "../../support/project.js";

const main = join(root, "dist/esm/src/cli/main.js");
const build = (project: Project, ...args: string[]) => project.policybind("build", "src/main.ts", ...args);
const built = (project: Project, ...args: string[]) => {
  succeeds(build(project, ...args));
  return succeeds(project.node("dist/main.js")).trim();
};

test("--keep-names keeps the names of classes, and without it a change of name is a warning", () => {
  const project = sample({
    "src/users.ts": "export class NotFound extends Error {}\nexport class Base64 {}",
    "src/orders.ts": "export class NotFound extends Error {}\nexport class Order { static empty = new Order(); }",
    "src/main.ts": `import * as a from "./orders.js"; import * as b from "./users.js";
      console.log([a.NotFound, b.NotFound, a.Order, b.Base64].map(({ name }) => name).join());`,
  });
  assert.match(build(project).output, /orders\.ts:2:14 - warning PB4107: .*'_Order'/);
  assert.is(built(project, "--keep-names", "--minify"), "NotFound,NotFound,Order,Base64");
  project.write({ "src/orders.ts": "export class NotFound extends Error {}\nexport class Order {}" });
  assert.match(build(project).output, /users\.ts:1:14 - warning PB4107: .*'NotFound2'/);
  project.write({ "src/main.ts": `import { Base64 } from "./users.js"; console.log(Base64.name);` });
  assert.not.match(build(project).output, "PB4107");
});

test("--define, --target and --splitting, and NODE_ENV in a browser", () => {
  const project = sample({
    "src/lazy.ts": `${importGreet} export const text = greet() + typeof require("node:os").EOL;`,
    "src/main.ts": `declare const API: string; import("./lazy.js").then((lazy) => console.log(lazy?.text, API));`,
  });
  assert.is(built(project, "--splitting", "--define", 'API="a=b"', "--target", "es2019,node20"), "hello 1string a=b");
  assert.not.match(project.read("dist/main.js"), /hello|\?\./);
  assert.ok(readdirSync(project.path("dist")).some((name) => name.startsWith("lazy-")));
  assert.match(fails(build(project, "--target", "es1066")), /PB4101.*es1066/);
  assert.match(fails(build(project, "--define", "API=a b")), "PB4101");
  for (const misuse of [
    ["--define", "API"],
    ["--splitting", "--format", "cjs"],
    ["--splitting", "--outfile", "a.js"],
  ]) {
    assert.is(build(project, ...misuse).status, 2);
  }
  project.write({ "src/main.ts": "console.log(process.env.NODE_ENV);" });
  assert.is(built(project, "--platform", "browser"), "production");
  assert.is(built(project, "--platform", "browser", "--define", 'process.env.NODE_ENV="staging"'), "staging");
});

test("a source in another encoding is a warning, and a real U+FFFD is not", () => {
  const project = sample({
    "src/sound.ts": 'export const mark = "\uFFFD";',
    "src/main.ts": Buffer.from('import "./sound.js";\nconsole.log("café");', "latin1"),
  });
  for (const { status, output } of [build(project), project.node("--import", "policybind/register", "src/main.ts")]) {
    assert.equal([status, output.match(/\S+ - warning PB4205/g)], [0, ["src/main.ts:2:17 - warning PB4205"]]);
  }
});

test("each referenced project has its own conditions and paths", () => {
  const project = sample({
    "package.json": { type: "module", imports: { "#x": { special: "./lib/special.ts", default: "./lib/plain.ts" } } },
    "tsconfig.json": { files: [], references: [{ path: "./src" }, { path: "./lib" }] },
    "src/tsconfig.json": tsconfig({}, { composite: true }, { include: ["."] }),
    "lib/tsconfig.json": tsconfig(
      {},
      { composite: true, customConditions: ["special"], paths: { "@/*": ["./*"] } },
      { include: ["."] },
    ),
    "lib/special.ts": `export const x = "special";`,
    "lib/plain.ts": `export const x = "plain";`,
    "lib/note.txt": "noted",
    "lib/index.ts": `export { x } from "#x"; export { default as note } from "@/note.txt";`,
    "src/main.ts": `import * as lib from "../lib/index.js"; import { x } from "#x"; console.log(lib.x, x, lib.note);`,
  });
  assert.is(built(project), "special plain noted");
});

test("test takes the packages that Node would, and runs every import", () => {
  const prints = nodeFile(
    `console.log("SEEN", dual, mode, globalThis.isSetUp);`,
    `import "./set-up.mjs"; import dual from "dual"; import mode from "mode";`,
  );
  const project = sample({
    "package.json": { type: "module", sideEffects: false },
    "node_modules/dual/package.json": { exports: { "module-sync": "./a.mjs", default: "./b.mjs" } },
    "node_modules/mode/package.json": {
      exports: { development: "./a.mjs", "node-addons": "./b.mjs", default: "./c.mjs" },
    },
    ...Object.fromEntries(
      ["dual/a", "dual/b", "mode/a", "mode/b", "mode/c"].map((name) => [
        `node_modules/${name}.mjs`,
        `export default "${name}";`,
      ]),
    ),
    "test/set-up.mjs": "globalThis.isSetUp = true;",
    "test/a.test.mjs": prints,
  });
  for (const NODE_OPTIONS of ["", "--conditions=development", "-C development"]) {
    const [ours, nodes] = [[main, "test"], ["test/a.test.mjs"]].map(
      (args) => project.run(process.execPath, args, { NODE_OPTIONS }).output,
    );
    assert.is(/SEEN.*/.exec(ours)![0], /SEEN.*/.exec(nodes)![0]);
    assert.not.match(ours, "PB4102");
  }
});

test("test follows a new file in a linked package, and a changed byte", () => {
  const project = sample({
    "packages/lib/package.json": { name: "lib" },
    "packages/lib/util/index.ts": `export const age = "old";`,
    "test/byte.bin": Buffer.of(0xf0),
    "test/a.test.ts": uvuFile(
      `console.log(age, bytes[0]);`,
      `import { age } from "lib/util"; import bytes from "./byte.bin" with { type: "bytes" };`,
    ),
  });
  symlinkSync(project.path("packages/lib"), project.path("node_modules/lib"), "junction");
  assert.match(succeeds(project.policybind("test")), "old 240");
  project.write({ "packages/lib/util.ts": `export const age = "new";`, "test/byte.bin": Buffer.of(0xf1) });
  assert.match(succeeds(project.policybind("test")), "new 241");
});

const logs = (name: string) => `"${name}", () => console.log("RAN ${name}.")`;
const suites = {
  "test/a.test.ts": `import { suite, test } from "uvu"; const group = suite("group");
    test(${logs("a one")}); group(${logs("a two")}); test.run(); group.run();`,
  "test/b.test.ts": `import { describe, it } from "node:test"; it(${logs("b one")}); describe("group", () => void it(${logs("b two")}));`,
  "test/c.test.ts": `import { test } from "node:test"; test(${logs("c/three")});`,
};
const ran = (output: string) => output.match(/(?<=RAN )[^.]+/g)?.join();

test("the shards hold each file once", () => {
  const project = sample(suites);
  const shards = ["1/2", "2/2"].map((shard) => ran(succeeds(project.policybind("test", "--shard", shard))));
  assert.equal(shards, ["a one,a two,c/three", "b one,b two"]);
  assert.match(fails(project.policybind("test", "--shard", "4/4")), "PB4116");
  for (const shard of ["0/2", "3/2", "1", "a/b"]) assert.is(project.policybind("test", "--shard", shard).status, 2);
  assert.is(project.policybind("test", "--name", "(").status, 2);
});

for (const major of nodeMajors) {
  const run = (project: Project, ...args: string[]) => project.run(nodeOf(major), [main, "test", ...args]);

  test(`Node ${major}: --name picks tests and suites`, () => {
    const project = sample(suites);
    assert.is(ran(succeeds(run(project, "--name", "one$|c/t"))), "a one,b one,c/three");
    assert.is(ran(succeeds(run(project, "--name", "^group"))), "a two,b two");
    assert.match(fails(run(project, "--name", "none")), /PB4116.*\/none\//);
  });

  test(`Node ${major}: a run passes only on proof`, () => {
    const project = sample();
    const cases: [string, number, RegExp][] = [
      [`test("a", () => {}); test("b", () => process.exit(0)); test("c", () => {});`, 1, /PB4114/],
      [`test("a", () => {}); await new Promise(() => {});`, 1, /PB4114|PB4113/],
      [`test.skip("a", () => {}); test.todo("b");`, 1, /PB4116/],
      [`test("a", () => { process.exitCode = 3; });`, 1, /status 3/],
      [`test("a", () => void setTimeout(() => { throw new Error("late"); }, 20));`, 1, /late/],
      [`test("a", () => { throw new Error("boom"); });`, 1, /fail 1\n[^]*failing tests:[^]*boom[^]*a\.test\.ts:1:/],
      [
        `test("a", () => {}); setInterval(() => {}, 9); test.after(() => void setTimeout(() => process.exit(0), 500));`,
        0,
        /pass 1/,
      ],
    ];
    for (const [text, expected, pattern] of cases) {
      const { status, output } = run(project.write({ "test/a.test.ts": `import { test } from "node:test"; ${text}` }));
      assert.ok(status === expected && pattern.test(output) && !output.includes("tests.mjs"), `${text}\n${output}`);
    }
  });
}

test("test ends as usual when its reader has gone", () => {
  const slow = `await new Promise((resolve) => setTimeout(resolve, 500));`;
  const project = sample({ "test/a.test.ts": uvuFile(slow) });
  const script = `set -o pipefail; "$0" "$1" test | head -1`;
  const run = project.run("bash", ["-c", script, process.execPath, main]);
  assert.match(succeeds(run), "a.test.ts");
  assert.not.match(run.output, "EPIPE");
});

test("test refuses to run under Deno", () => {
  const project = sample(suites);
  assert.match(
    fails(project.run(programOf("deno"), ["run", "-A", main, "test"], { DENO_NO_UPDATE_CHECK: "1" })),
    "PB4115",
  );
});

test("test and build seal, unless for a browser", () => {
  const imports = `import { existsSync } from "node:fs"; import { fakeFs } from "policybind/fs/mock"; import { rebind } from "policybind/testing";`;
  const body = `console.log("SEEN", rebind(fakeFs(), () => existsSync("package.json")), existsSync("package.json"));`;
  const project = sample({
    "tsconfig.test.json": testConfig({ sealed: true }),
    "test/a.test.ts": uvuFile(body, imports),
    "test/b.test.ts": nodeFile(body, imports),
    "src/main.ts": imports + body,
  });
  assert.equal(succeeds(project.policybind("test")).match(/SEEN.*/g), ["SEEN false true", "SEEN false true"]);
  assert.is(built(project, "-p", "tsconfig.test.json"), "SEEN false true");
  assert.match(
    fails(build(project, "-p", "tsconfig.test.json", "--platform", "browser")),
    /tsconfig\.test\.json:\d+:\d+ - error PB4206/,
  );
});

test.run();
