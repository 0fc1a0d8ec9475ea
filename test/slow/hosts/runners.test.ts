// The hosts that run code themselves, in a project on TypeScript 7 with no ts-patch.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, root, succeeds } from "../../support/project.js";
import { appIn, edit, installed, mocked, resultsIn, resultsOf } from "./support/app.js";
import { configure, jest, loader, runsMain, tool, vitest } from "./support/hosts.js";
import { everyScenario, sameResults } from "./support/scenarios.js";
import { followsEdits, followsSlowSave, whileRunning } from "./support/watching.js";

const tools = installed("typescript@7.1.2", "@types/node@20.19.43", "vite@7.3.8", "vitest@4.1.12", "jest@30.5.2");
const register = "policybind/register";

test("the project has TypeScript 7 and no ts-patch, and the fixture type-checks", () => {
  const app = appIn(tools);
  assert.match(succeeds(tool(app, "tsc", ["--version"])), "Version 7.");
  assert.not.ok(existsSync(tools.path("node_modules/ts-patch")));
  succeeds(tool(app, "tsc", ["--noEmit", "-p", "tsconfig.test.json"]));
});

for (const host of [loader(register), vitest("--experimental.fsModuleCache"), jest("CommonJS")]) {
  for (const scenario of everyScenario) scenario(test, tools, host);
}
sameResults(test, tools, jest("ES modules"));

for (const host of [vitest(), jest("CommonJS")]) {
  test(`${host.name}: with no tsconfig.test.json the run fails, instead of using the real bindings`, () => {
    const app = appIn(tools);
    rmSync(app.path("tsconfig.test.json"));
    assert.match(fails(host.run(app, "tsconfig.test.json")), /tsconfig\.test\.json:1:1 - error PB1001/);
  });
}

test("Vitest: merged into Vite's configuration, its own plugin wins", () => {
  const app = appIn(tools, {
    ...runsMain,
    "vitest.config.ts": `
      import policybind from "policybind/vite";
      import { mergeConfig } from "vitest/config";
      export default mergeConfig({ plugins: [policybind({ project: "tsconfig.json" })] }, { plugins: [policybind()] });`,
  });
  assert.equal(resultsOf(tool(app, "vitest", ["run", "--globals"])), mocked);
});

const asProject = (text: string) =>
  text.replace(/\{ plugins: .* \}/, "{ test: { projects: [{ test: { globals: true }, ...$& }] } }");
const watchers: [string, string[], string?, ((text: string) => string)?][] = [
  ["Vitest", ["vitest", "--watch", "--globals"], "Vitest"],
  ["Vitest with projects", ["vitest", "--watch"], "Vitest", asProject],
  ["Jest", ["jest", "--watchAll", "--cacheDirectory", "node_modules/.cache/jest"], "Jest"],
  ["node", ["node", "--watch", "--import", register, "src/main.ts"]],
];
for (const [name, command, heading, adapt] of watchers) {
  function watch(follows: typeof followsEdits) {
    const app = appIn(tools, runsMain);
    if (heading) configure(app, heading, "tsconfig.json", adapt);
    const idle = name === "Jest" ? /Ran all test suites\.\s*$/ : undefined;
    return whileRunning(app, command, (output) => follows(app, () => resultsIn(output()), output, idle));
  }
  test(`${name}: watching follows each edit, and recovers from an error`, () => watch(followsEdits));
  if (heading === "Vitest") test(`${name}: watching is not left with a half-saved file`, () => watch(followsSlowSave));
}

test("Vitest: conditions that only the tsconfig has get a warning", () => {
  const app = appIn(tools, runsMain);
  const config = JSON.parse(app.read("tsconfig.test.json"));
  config.compilerOptions.customConditions = ["development", "fake"];
  const outputWith = (conditions: string[]) => {
    app.write({
      "tsconfig.test.json": config,
      "vitest.config.ts": `import policybind from "policybind/vite";
        export default { plugins: [policybind()], ssr: { resolve: { conditions: ${JSON.stringify(conditions)} } } };`,
    });
    const run = tool(app, "vitest", ["run", "--globals"]);
    assert.equal(resultsOf(run), mocked);
    return run.output;
  };
  assert.match(outputWith([]), /tsconfig\.test\.json:\d+:\d+ - warning PB4208: .* where "fake" would/);
  assert.not.match(outputWith(["fake"]), "PB4208");
});

test("Jest: jest.mock is hoisted, jest.spyOn works, and coverage names the source's lines", () => {
  const app = appIn(tools, {
    "test/old.test.ts": `
      import { expect, jest as runner, test } from "@jest/globals";
      import * as measure from "../src/measure.js";
      import { results } from "../src/results.js";
      runner.mock("../src/plain.js", () => ({ Level: ["", "replaced"] }));
      test("old habits", () => {
        runner.spyOn(measure, "label").mockReturnValueOnce("spied");
        expect(results()).toMatchObject({ level: "replaced", label: "spied", gauge: 14 });
        measure.label();
      });`,
  });
  configure(app, "Jest", "tsconfig.test.json");
  const output = succeeds(tool(app, "jest", ["--coverage", "--cacheDirectory", app.path(".jest")]));
  assert.match(output, /measure\.ts .*\| 21-22 *$/m);
});

test("Jest: jest.mock is hoisted in a block, and moduleNameMapper serves in the resolver's place", () => {
  const mapper = /`(moduleNameMapper: .*)`/.exec(readFileSync(join(root, "docs/hosts.md"), "utf8"))![1];
  const app = appIn(tools, {
    "test/block.test.ts": `test("block", () => {
      const { Level } = require("../src/plain.js");
      jest.mock("../src/plain.js", () => ({ Level: "replaced" }));
      expect([Level, require("../src/measure.js").label()]).toEqual(["replaced", "MOCK meter"]);
    });`,
  });
  const run = () => tool(app, "jest", ["--cacheDirectory", app.path(".jest")]);
  configure(app, "Jest", "tsconfig.test.json");
  succeeds(run());
  configure(app, "Jest", "tsconfig.test.json", (text) => text.replace(/resolver: .*"/, () => mapper));
  succeeds(run());
  app.write({ "src/measure.js": "exports.label = () => 'old';" });
  assert.match(fails(run()), /measure\.js:1:1 - error PB4204/);
});

test("Vitest: a sealed configuration is sealed before the project's own set-up", () => {
  const app = appIn(tools, {
    "test/set-up.ts": `import fs from "node:fs"; Object.assign(globalThis, { kept: fs.existsSync });`,
    "test/sealed.test.ts": `
      import { fakeFs } from "policybind/fs/mock";
      import { rebind } from "policybind/testing";
      test("sealed", () => expect([rebind(fakeFs(), () => kept("package.json")), kept("package.json")]).toEqual([false, true]));`,
  });
  edit(app, "tsconfig.test.json", '"mode": "test"', '"mode": "test", "sealed": true');
  for (const adapt of [(text: string) => text, asProject]) {
    configure(app, "Vitest", "tsconfig.test.json", (text) =>
      adapt(text).replace("[policybind()]", '$&, test: { globals: true, setupFiles: "test/set-up.ts" }'),
    );
    succeeds(tool(app, "vitest", ["run"]));
  }
});

test.run();
