import { spawn } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { clockFiles, clockProject } from "../../compiler/compile.js";
import { fails, Project, root, succeeds, tsconfig, type Files } from "../../support/project.js";

// The smallest libraries that will do, since each step is a whole run of the compiler.
const light = { types: [], lib: ["es5"] };
const config = (entry: object, options: object = {}) => tsconfig(entry, { ...light, ...options });
const globals = { "src/console.d.ts": "declare const console: { log(...args: unknown[]): void };" };

/** Edits that leave src/stamp.ts as it is, and what the program must print after each. */
const edits = (options: object): [string, Files, string][] => [
  ["nothing", {}, "1"],
  ["a forwarder's body", { "bindings/clock/normal.ts": "export const now = () => Number(2);" }, "2"],
  ["the binding", { "tsconfig.json": config({ binding: "mock" }, options) }, "11"],
  ["the binding, back", { "tsconfig.json": config({}, options) }, "2"],
  [
    "the policy",
    {
      "bindings/clock/policy.ts": 'export type { Clock } from "../moved/policy.js";',
      "bindings/moved/policy.ts": clockFiles["bindings/clock/policy.ts"],
      "bindings/moved/normal.ts": "export const now = () => Number(3);",
      "bindings/moved/mock.ts": "export const now = () => 4;",
    },
    "3",
  ],
  ["the mode", { "tsconfig.json": config({ mode: "test" }, options) }, "4"],
];

for (const flags of [[], ["-b"]]) {
  test(`incremental tspc ${flags} leaves no stale output`, () => {
    const options = { incremental: true };
    const project = clockProject({ ...globals, "tsconfig.json": config({}, options) });
    for (const [what, files, printed] of edits(options)) {
      succeeds(project.write(files).tspc(...flags));
      assert.is(succeeds(project.node("out/src/main.js")).trim(), printed, `after editing ${what}`);
    }
  });
}

test("--watch leaves no stale output, and recovers from errors", async () => {
  const project = clockProject({ ...globals, "tsconfig.json": config({}) });
  const child = spawn(
    process.execPath,
    [join(root, "node_modules/ts-patch/bin/tspc.js"), "--watch", "--pretty", "false"],
    { cwd: project.folder },
  );
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  async function until(what: string, isDone: () => boolean) {
    for (let tries = 0; !(/Watching for file changes\.\s*$/.test(output) && isDone()); tries++) {
      assert.ok(tries < 600, `after editing ${what}:\n${output}`);
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    output = "";
  }
  const prints = (printed: string) => () => project.node("out/src/main.js").stdout.trim() === printed;
  try {
    for (const [what, files, printed] of edits({})) {
      project.write(files);
      await until(what, prints(printed));
    }
    project.write({ "src/stamp.ts": clockFiles["src/stamp.ts"].replace("now(); }", "no") });
    await until("in a syntax error", () => output.includes("error TS"));
    project.write({ "src/stamp.ts": clockFiles["src/stamp.ts"].replace("now()", "now() * 2") });
    await until("it away", prints("8"));
  } finally {
    child.kill();
  }
});

test("-b: a template of one project is instantiated from another, and follows its changes", () => {
  const settings = (entry: object, appEntry = entry) => ({
    "core/tsconfig.json": config(entry, { composite: true }),
    "app/tsconfig.json": tsconfig(appEntry, { ...light, composite: true }, { references: [{ path: "../core" }] }),
  });
  const project = new Project({
    "tsconfig.json": { files: [], references: [{ path: "app" }, { path: "core" }] },
    ...settings({ select: { clock: ["normal", "mock"] } }),
    "core/package.json": {
      name: "core",
      type: "module",
      exports: { ".": "./out/src/index.js", "./clock/*": "./out/bindings/clock/*.js" },
    },
    ...Object.fromEntries(
      Object.entries(clockFiles).flatMap(([file, text]) => (file.includes("main") ? [] : [[`core/${file}`, text]])),
    ),
    "core/src/index.ts":
      'export { stamp } from "./stamp.js"; export type { Clock } from "../bindings/clock/policy.js";',
    "app/package.json": { name: "app", type: "module" },
    "app/src/console.d.ts": globals["src/console.d.ts"],
    "app/src/main.ts": `import { stamp, type Clock } from "core";
      import type * as Mock from "core/clock/mock";
      import { policy } from "policybind";
      const twice = <T extends Clock>() => stamp() + policy<T>().now();
      console.log(twice(), twice<typeof Mock>());`,
  }).link();
  symlinkSync(project.path("core"), project.path("node_modules/core"), "junction");
  const prints = () => (succeeds(project.tspc("-b")), succeeds(project.node("app/out/src/main.js")).trim());

  assert.is(prints(), "2 22");
  project.write({ "core/bindings/clock/normal.ts": "export const now = () => Number(2);" });
  assert.is(prints(), "4 22");
  project.write(settings({ mode: "test" }));
  assert.is(prints(), "22 22");
  project.write({ "core/tsconfig.json": settings({})["core/tsconfig.json"] });
  assert.match(fails(project.tspc("-b")), /main\.ts\(4,\d+\).*PB3005: Template 'stamp' was built for production/);
});

test.run();
