// The hosts that run code themselves, in a project on TypeScript 7 with no ts-patch.
import { existsSync, rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, succeeds } from "../../support/project.js";
import { appIn, installed, mocked, resultsIn, resultsOf } from "./support/app.js";
import { configure, jest, loader, runsMain, tool, vitest } from "./support/hosts.js";
import { everyScenario, sameResults } from "./support/scenarios.js";
import { followsEdits, followsSlowSave, whileRunning } from "./support/watching.js";

const tools = installed(
  "typescript@7.1.2",
  "@types/node@20.19.43",
  "vite@7.3.8",
  "vitest@4.1.12",
  "jest@30.5.2",
  "tsx@4.23.16",
);
const register = "policybind/register";
const commonJs = { "package.json": { type: "commonjs" } };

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
for (const host of [loader(register, "tsx"), loader("tsx", register)]) sameResults(test, tools, host);
for (const host of [loader(register), loader(register, "tsx"), loader("tsx", register)]) {
  sameResults(test, tools, { ...host, name: `${host.name} in CommonJS` }, commonJs);
}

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

test.run();
