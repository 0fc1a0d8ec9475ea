import { dirname } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { programOf } from "../../support/programs.js";
import { succeeds } from "../../support/project.js";
import { Adopter, compilerOptions, legacy, tools } from "./support.js";

/** Each runner's way to open a test, whose body follows. */
const openings = {
  node: 'import { test } from "node:test";\ntest("a", () => {',
  mocha: 'declare const it: any;\nit("a", () => {',
  jasmine: 'declare const it: any, describe: any;\ndescribe("a", () => { it("a", () => {',
  jest: 'declare const test: any;\ntest("a", () => {',
  vitest: 'import { test } from "vitest";\ntest("a", () => {',
  uvu: 'import { test } from "uvu";\ntest("a", () => {',
  tape: 'const tape = require("tape");\ntape("a", (t: any) => { t.end();',
  ava: 'const ava = require("ava");\nava("a", (t: any) => { t.pass();',
  bun: 'import { test } from "bun:test";\ntest("a", () => {',
  deno: 'Deno.test("a", () => {',
};
const closings = { jasmine: "}); });", uvu: "});\ntest.run();" };

/** A test that prints what the code sees on the real disk and, with `fakes`, on an empty one. */
function testFor(runner: string, from: string, fakes: boolean): string {
  const imports = 'import { fakeFs } from "policybind/fs/mock";\nimport { rebind } from "policybind/testing";\n';
  const seen = `has("package.json")${fakes ? ' + " " + rebind(fakeFs(), () => has("package.json"))' : ""}`;
  const body = `console.log("sees " + ${seen} + ".");`;
  return `${fakes ? imports : ""}import { has } from "${from}";\n${openings[runner]}\n${body}\n${closings[runner] ?? "});"}\n`;
}

function sees(project: Adopter, script: string, expected: string, env = {}): void {
  const run = project.script(script, env);
  succeeds(run);
  assert.match(run.output, `sees ${expected}.`, `${script}: ${run.output}`);
}

const main = (from: string) => `import { has } from "${from}";\nconsole.log("sees " + has("package.json") + ".");\n`;

test("CommonJS: every runner sees the real disk as before, and takes a fake", () => {
  const runners = {
    node: "tsx --test test/node.test.ts",
    mocha: "mocha test/mocha.test.ts",
    jasmine: "jasmine --require=ts-node/register test/jasmine.test.ts",
    uvu: "uvu -r ts-node/register test uvu",
    tape: "tape -r ts-node/register test/tape.test.ts",
    vitest: "vitest run test/vitest",
    jest: "jest --no-cache",
    ava: "ava --timeout=5m test/ava.test.ts",
  };
  const programs = {
    tsx: "tsx src/main.ts",
    "ts-node": "ts-node src/main.ts",
    nodemon: "nodemon --exitcrash src/once.ts",
  };
  const tests = (fakes: boolean) =>
    Object.fromEntries(
      Object.keys(runners).map((name) =>
        name === "jest"
          ? ["src/jest.spec.ts", testFor(name, "./index", fakes)]
          : [`test/${name}.test.ts`, testFor(name, "../src/index", fakes)],
      ),
    );
  const project = new Adopter(tools(), {
    "package.json": {
      scripts: { ...runners, ...programs },
      jest: { rootDir: "src", transform: { "^.+\\.(t|j)s$": "ts-jest" } },
      ava: { extensions: ["ts"], require: ["ts-node/register"], workerThreads: false },
    },
    ".mocharc.json": { require: "ts-node/register" },
    "tsconfig.json": {
      compilerOptions: { ...compilerOptions, isolatedModules: true },
      "ts-node": { transpileOnly: true },
      include: ["src"],
    },
    "src/index.ts": legacy,
    "src/main.ts": main("./index"),
    // Only a crash ends nodemon.
    "src/once.ts": 'import "./main";\nthrow new Error("done");\n',
    ...tests(false),
  });
  const printed = project.adopt();
  assert.equal(printed.match(/Script '\w+'/g), ["Script 'tape'", "Script 'ava'"]);
  const advised = { NODE_OPTIONS: /NODE_OPTIONS="(.*)"/.exec(printed)![1] };

  project.write(tests(true));
  for (const name of Object.keys(runners))
    sees(project, name, "true false", ["tape", "ava"].includes(name) ? advised : {});
  for (const name of ["tsx", "ts-node"]) sees(project, name, "true");
  assert.match(project.script("nodemon").output, "sees true.");
});

test("ES modules: node with tsx, Mocha, Bun and Deno", () => {
  const scripts = {
    node: "node --import tsx/esm --test test/node.test.ts",
    mocha: "mocha --require tsx test/mocha.test.ts",
    bun: "bun test test/bun.test.ts",
    deno: "deno test -A --no-check test/deno.test.ts",
    "start:bun": "bun run src/main.ts",
    "start:deno": "deno run -A src/main.ts",
  };
  const project = new Adopter(tools(), {
    "package.json": { type: "module", scripts },
    "tsconfig.json": {
      compilerOptions: { ...compilerOptions, noEmit: true, allowImportingTsExtensions: true },
      include: ["src"],
    },
    "src/index.ts": legacy,
    "src/main.ts": main("./index.ts"),
    ...Object.fromEntries(
      ["node", "mocha", "bun", "deno"].map((name) => [`test/${name}.test.ts`, testFor(name, "../src/index.ts", false)]),
    ),
  });
  const env = {
    PATH: [dirname(programOf("bun")), dirname(programOf("deno")), process.env.PATH].join(":"),
    DENO_NO_UPDATE_CHECK: "1",
  };
  assert.not.match(project.adopt(), "PB5204");
  for (const name of Object.keys(scripts)) sees(project, name, "true", env);
});

test("a linter that uses types still passes, and finds a project for a test", () => {
  const project = new Adopter(tools(), {
    "package.json": { type: "module", scripts: { lint: "eslint src test" }, devDependencies: { eslint: "9" } },
    "eslint.config.js": `import ts from "typescript-eslint";
export default [...ts.configs.strictTypeChecked, { languageOptions: { parserOptions: { projectService: true } } }];\n`,
    "tsconfig.json": { compilerOptions: { ...compilerOptions, rootDir: "src" }, include: ["src"] },
    "src/index.ts": legacy,
    "test/a.test.ts": 'import { has } from "../src/index.js";\n\nconsole.log(has("a"));\n',
  });
  project.adopt();
  assert.match(project.read("eslint.config.js"), "policybind.configs.recommended");
  succeeds(project.script("lint"));
});

test.run();
