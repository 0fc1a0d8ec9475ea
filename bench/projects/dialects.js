// How each tool has a module reach the system, and a test replace it. See suite.js.
import { policybind, tsconfig } from "../support/project.js";

const calls = "existsSync, readFileSync, unlinkSync, writeFileSync";
const importStore = (n) => `import { load, remember, save } from "../src/store${n}.js";`;
const importWorld = 'import { createWorld } from "./world.js";';
const withHead = (...lines) => ({ head: (n) => [...lines, importStore(n)].join("\n") });

const importUvu = 'import { test } from "uvu";\nimport * as assert from "uvu/assert";';
const uvu = { equal: (actual, expected) => `assert.is(${actual}, ${expected});`, tail: "test.run();\n" };
const expect = { equal: (actual, expected) => `expect(${actual}).toBe(${expected});` };
const uvuCommand = ["--import", "tsx", "node_modules/uvu/bin.js", "test", "\\.test\\.ts$"];
const uvuPassed = /Passed:\s+(\d+)/;

const templates = (imports, constraint) => ({
  imports: `import { policy } from "policybind";\n${imports}`,
  parameter: `<T extends ${constraint}>`,
  holder: "\n  const T = policy<T>();",
  on: "T.",
  now: "T.now()",
});
const ours = { packages: ["policybind", "uvu"], args: [policybind, "test"], passed: uvuPassed };
const configs = { "tsconfig.json": tsconfig({}), "tsconfig.test.json": tsconfig({ mode: "test" }) };

export const ownPolicy = {
  ...ours,
  source: templates('import type { System } from "../bindings/system/policy.js";', "System"),
  test: {
    ...uvu,
    ...withHead(importUvu, importWorld),
    setUp: () => "const world = createWorld();",
    argument: "<typeof world>",
  },
  files: {
    ...configs,
    "bindings/system/normal.ts": `export { ${calls} } from "node:fs";\nexport const now = () => Date.now();\n`,
    "bindings/system/policy.ts": `import type { Policy } from "policybind";
export interface System extends Policy {
  existsSync: (path: string) => boolean;
  readFileSync: (path: string, encoding: "utf8") => string;
  writeFileSync: (path: string, text: string) => void;
  unlinkSync: (path: string) => void;
  now: () => number;
}\n`,
  },
};

const importFakes = `import { fakeClock } from "policybind/clock/mock";
import { fakeFs } from "policybind/fs/mock";`;

export const stockPolicies = {
  ...ours,
  source: templates(
    'import type { Clock } from "policybind/clock";\nimport type { Fs } from "policybind/fs";',
    "Fs & Clock",
  ),
  test: {
    ...ownPolicy.test,
    ...withHead(importUvu, importFakes),
    setUp: () => "const world = { ...fakeFs(), ...fakeClock() };",
  },
  files: configs,
};

/** A module that stands for node:fs and the clock, and passes each call to the current test's fake. */
const standIn = `${importWorld}
let world = createWorld();
export const reset = () => (world = createWorld());
export const existsSync = (path: string) => world.existsSync(path);
export const readFileSync = (path: string, encoding: "utf8") => world.readFileSync(path, encoding);
export const writeFileSync = (path: string, text: string) => world.writeFileSync(path, text);
export const unlinkSync = (path: string) => world.unlinkSync(path);
export const now = () => world.now();
`;
const peerFiles = { "tsconfig.json": tsconfig(), "test/system.ts": standIn };
const importReset = 'import { reset } from "./system.js";';
const reset = () => "const world = reset();";

export const conditions = {
  packages: ["tsx", "uvu"],
  args: ["--conditions", "test", ...uvuCommand],
  passed: uvuPassed,
  source: { imports: `import { ${calls}, now } from "#system";`, now: "now()" },
  test: { ...uvu, ...withHead(importUvu, importReset), setUp: reset },
  files: {
    ...peerFiles,
    "package.json": {
      type: "module",
      imports: { "#system": { test: "./test/system.ts", default: "./src/system.ts" } },
    },
    "src/system.ts": ownPolicy.files["bindings/system/normal.ts"],
  },
};

/** The least that any tool could do: one bundle, with no source map, run in the process that made it. */
export const bundled = {
  ...conditions,
  packages: ["esbuild", "uvu"],
  args: ["run.cjs"],
  files: {
    ...conditions.files,
    "run.cjs": `const tests = require("node:fs").readdirSync("test").filter((name) => name.endsWith(".test.ts"));
const stdin = { contents: tests.map((name) => \`import "./test/\${name}";\`).join(""), resolveDir: "." };
const options = { bundle: true, format: "esm", platform: "node", conditions: ["test"], external: ["uvu"] };
require("esbuild").build({ ...options, stdin, outfile: "tests.mjs" }).then(() => import("./tests.mjs"));\n`,
  },
};

const direct = { imports: `import { ${calls} } from "node:fs";`, now: "Date.now()" };

export const esmock = {
  packages: ["tsx", "uvu", "esmock"],
  args: uvuCommand,
  passed: uvuPassed,
  source: direct,
  test: {
    ...uvu,
    // Once a file, which is faster than once a test.
    head: (n) => `${importUvu}
import esmock from "esmock";
import * as system from "./system.js";
const mocks = { "node:fs": { ...system }, import: { Date: { now: system.now } } };
const { load, remember, save } = await esmock("../src/store${n}.ts", import.meta.url, mocks);`,
    setUp: () => "const world = system.reset();",
  },
  files: peerFiles,
};

const spyOnClock = (tool) => () => `${reset()}\n  ${tool}.spyOn(Date, "now").mockImplementation(world.now);`;

export const vitest = (...flags) => ({
  packages: ["vitest"],
  args: ["node_modules/vitest/vitest.mjs", "run", "--reporter=dot", ...flags],
  passed: /Tests\s+(\d+) passed/,
  source: direct,
  test: {
    ...expect,
    ...withHead(
      'import { afterEach, expect, test, vi } from "vitest";',
      importReset,
      'vi.mock("node:fs", () => import("./system.js"));',
      "afterEach(() => vi.restoreAllMocks());",
    ),
    setUp: spyOnClock("vi"),
  },
  files: peerFiles,
});

export const jest = {
  packages: ["jest", "@swc/jest", "@swc/core"],
  args: ["node_modules/jest/bin/jest.js"],
  passed: /Tests:\s+(\d+) passed/,
  source: direct,
  test: {
    ...expect,
    ...withHead(importReset, 'jest.mock("node:fs", () => require("./system.js"));'),
    setUp: spyOnClock("jest"),
  },
  files: {
    ...peerFiles,
    "package.json": {
      jest: {
        transform: { "\\.ts$": "@swc/jest" },
        moduleNameMapper: { "^(\\.\\.?/.*)\\.js$": "$1" },
        roots: ["src", "test"],
        restoreMocks: true,
        watchman: false,
      },
    },
  },
};

const nodeTest = { equal: (actual, expected) => `assert.equal(${actual}, ${expected});` };
const importNodeTest = 'import assert from "node:assert/strict";\nimport { test } from "node:test";';
const nodePassed = /\bpass (\d+)/;

export const nodeTestWithFakeFs = {
  ...stockPolicies,
  passed: nodePassed,
  test: {
    ...nodeTest,
    ...withHead(importNodeTest, importFakes),
    setUp: stockPolicies.test.setUp,
    argument: "<typeof world>",
  },
};

export const nodeTestWithMemfs = {
  ...conditions,
  packages: ["tsx", "memfs"],
  args: (tests) => ["--conditions", "test", "--import", "tsx", "--test", ...tests],
  passed: nodePassed,
  test: { ...nodeTest, ...withHead(importNodeTest, importReset), setUp: reset },
  files: {
    ...conditions.files,
    "test/world.ts": `import { memfs } from "memfs";
export function createWorld() {
  const { existsSync, readFileSync, unlinkSync, writeFileSync } = memfs().fs;
  let time = 0;
  return { ${calls}, now: () => time, advanceSync: (milliseconds: number) => void (time += milliseconds) };
}\n`,
  },
};

/** No fake at all: real files, and the real clock with an offset. */
export const realSystem = (sealed) => ({
  ...ours,
  source: {
    imports: `${direct.imports}\nimport { offset } from "./offset.js";`,
    folder: ".tmp",
    now: "Date.now() + offset.milliseconds",
  },
  test: {
    ...uvu,
    ...withHead(importUvu, 'import * as fs from "node:fs";', 'import { offset } from "../src/offset.js";'),
    setUp: (n) => `fs.rmSync(".tmp/store${n}-key.json", { force: true });
  const { existsSync, writeFileSync } = fs;
  const world = { existsSync, writeFileSync, advanceSync: (by: number) => (offset.milliseconds += by) };`,
  },
  files: {
    ...configs,
    "tsconfig.test.json": tsconfig({ mode: "test", sealed }),
    "src/offset.ts": "export const offset = { milliseconds: 0 };\n",
  },
});
