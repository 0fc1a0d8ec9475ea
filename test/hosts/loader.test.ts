import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, Project, succeeds, tsconfig, type Files } from "../support/project.js";

const app = (files: Files = {}) =>
  new Project({ "package.json": { name: "app", type: "module" }, "tsconfig.json": tsconfig() })
    .copy("test/slow/hosts/fixtures/app")
    .write(files)
    .link();
const run = (project: Project, file = "src/main.ts", env = {}) =>
  project.run(process.execPath, ["--import", "policybind/register", file], env);

test("formats mix, and imports find their sources, in a folder with an awkward name", () => {
  const project = app({
    "package.json": { type: "module", imports: { "#app/*": "./src/*.js" } },
    "src/é #1/index.ts": `export const folder: string = "folder";`,
    "src/data.json": { json: true },
    "src/old.cts": `#!/usr/bin/env node
      import { policy } from "policybind";
      import type { Meter } from "../bindings/meter/policy.js";
      import { Level } from "#app/plain";
      export const old = [policy<Meter>().pick(1, 2), Level[0], typeof __dirname];`,
    "src/new.mts": `export const modern: boolean = import.meta.url.endsWith("new.mts?query");`,
    "src/main.ts": `
      import { label } from "#app/measure";
      import data from "./data.json" with { type: "json" };
      import { old } from "./old.cjs";
      import { modern } from "./new.mjs?query";
      import { folder } from "./é %231";
      const { Level } = await import("./plain");
      console.log(JSON.stringify([label(), data.json, old, modern, folder, Level[1]]));`,
  });
  assert.equal(JSON.parse(succeeds(run(project))), ["meter", true, [2, "Low", "string"], true, "folder", "High"]);
});

test("a CommonJS entry is the main module, and a missing import is still Node's error", () => {
  const project = app({
    "package.json": { imports: { "#app/*": "./src/*.js" } },
    "src/main.ts": `
      import { label } from "#app/measure";
      console.log(require.main === module, label(), import.meta.filename === __filename);
      require("./absent.js");`,
  });
  assert.match(fails(run(project)), /^true meter true\n[^]*Cannot find module '\.\/absent\.js'/);
});

test("stripping follows the tsconfig, through extends, comments and UTF-16", () => {
  const options = {
    jsx: "react",
    jsxFactory: "h",
    useDefineForClassFields: false,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const project = app({
    "base.json": tsconfig({}, options),
    "tsconfig.json": Buffer.from(`\uFEFF{ /* comment */ "extends": ["./base.json"], }`, "utf16le"),
    "src/service.ts": `
      import { policy } from "policybind";
      import type { Meter } from "../bindings/meter/policy.js";
      export const seen: string[] = [];
      Object.assign(Reflect, { metadata: (_: string, types: Function[]) => () => void seen.push(types[0].name) });
      const injectable = (_: unknown) => {};
      @injectable
      export class Service {
        static size = policy<Meter>().pick(1, 2);
        constructor(readonly date: Date) {}
      }`,
    "src/main.tsx": `
      import { seen, Service } from "./service.js";
      const h = (tag: string) => tag;
      class Fields { declared?: number }
      console.log(JSON.stringify([<p />, Object.keys(new Fields()), seen, Service.size]));`,
  });
  assert.equal(JSON.parse(succeeds(run(project, "src/main.tsx"))), ["p", [], ["Date"], 2]);
});

test("a warm run does not load TypeScript", () => {
  const project = app({
    "spy.cjs": `
      const fs = require("node:fs");
      const { readFileSync } = fs;
      fs.readFileSync = (path, ...rest) => {
        if (/typescript(-parser)?\\.c?js$/.test(path)) fs.writeSync(1, "LOADED TYPESCRIPT\\n");
        return readFileSync(path, ...rest);
      };`,
  });
  const env = { NODE_OPTIONS: "--require ./spy.cjs" };
  assert.match(succeeds(run(project, "src/main.ts", env)), "LOADED TYPESCRIPT");
  assert.match(succeeds(run(project, "src/main.ts", env)), /^RESULTS \{"measured":"3 from real probe/);
});

test("what cannot be stripped is an error at its place in the source, with no stack", () => {
  const project = app({ "src/main.ts": `const é = "é" +;` });
  const output = fails(run(project));
  assert.match(output, /main\.ts:1:16 - error PB4201: .*Unexpected ";"/);
  assert.not.match(output, /\n\s+at /);

  project.write({
    "src/waits.cts": `import { policy } from "policybind";
import type { Backup } from "../bindings/backup/policy.js";
policy<Backup>().label(); await 1;`,
  });
  assert.match(fails(run(project, "src/waits.cts")), /waits\.cts:3:27 - error PB4201: .*await/);
});

test("node --test takes the test configuration, and POLICYBIND_PROJECT overrules it", () => {
  const project = app({
    "tsconfig.test.json": tsconfig({ mode: "test" }),
    "test/app.test.ts": `
      import { test } from "node:test";
      import { label } from "../src/measure.js";
      test(label(), () => {});`,
  });
  const args = ["--import", "policybind/register", "--test", "test/app.test.ts"];
  assert.match(succeeds(project.node(...args)), "MOCK meter");
  assert.not.match(succeeds(project.run(process.execPath, args, { POLICYBIND_PROJECT: "tsconfig.json" })), "MOCK");
  assert.match(fails(run(project, "src/plain.ts", { POLICYBIND_PROJECT: "tsconfig.tset.json" })), "PB1001");
});

test.run();
