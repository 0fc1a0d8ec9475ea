// The loader's recipes, on each version of Node and on Deno.
import { rmSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeMajors, programOf, withNode } from "../../support/programs.js";
import { fails, succeeds, type Project, type Run } from "../../support/project.js";
import { appIn, edit, installed, mocked, production, projectIn, recipe, resultsOf } from "./support/app.js";

const tools = installed("tsx@4.23.16", "ts-node@10.9.2", "mocha@12.0.3", "typescript@6.0.3", "@types/node@20.19.43");
const shell = (project: Project, major: number, line: string): Run =>
  project.run("sh", ["-c", line.replace(/^npx /, "node_modules/.bin/")], {
    PATH: `${dirname(programOf("deno"))}:${withNode(major).PATH}`,
    NO_COLOR: "1",
    DENO_NO_UPDATE_CHECK: "1",
  });
const linesOf = (heading: string, script: string) => recipe(heading)[script].trim().split("\n");
const runsMain = (imports: string) => ({
  "test/app.test.ts": `${imports} import "../src/main.js"; it("ran", () => {});`,
});
const nodeTest = `import { it } from "node:test";`;
const seal = (project: Project) =>
  edit(project, "tsconfig.test.json", '"mode": "test"', '"mode": "test", "sealed": true');

/** It imports late, so that the loader itself works under the sealed call. */
const sealedTest = (imports: string) => ({
  "src/late.ts": `import { existsSync } from "node:fs"; export const sees = (): boolean => existsSync("package.json");`,
  "test/app.test.ts": `${imports}
    import { fakeFs } from "policybind/fs/mock";
    import { rebind } from "policybind/testing";
    it("ran", () => rebind(fakeFs(), async () => console.log("SEES", (await import("../src/late.js")).sees())));`,
});

for (const major of nodeMajors) {
  for (const type of ["module", "commonjs"]) {
    test(`Node ${major}, ${type}: each recipe gives the fixture's results, with no warning`, () => {
      const app = appIn(tools, { "package.json": { type }, ...recipe("Mocha"), ...runsMain(nodeTest) });
      const gives = (line: string, results: object) => {
        const run = shell(app, major, line);
        assert.equal(resultsOf(run), results, line);
        if (!line.includes("ts-node")) assert.match(run.output, "AT measure.ts:22:9", line);
        assert.not.match(run.output, /Warning/, line);
      };
      const beside = [
        ...linesOf("tsx and ts-node", "run.sh"),
        ...(type === "commonjs" ? linesOf("tsx and ts-node", "commonjs.sh") : []),
        "node --import policybind/register --import tsx src/main.ts",
      ];
      for (const line of [...linesOf("Node", "run.sh"), ...beside]) gives(line, production);
      for (const line of linesOf("Node", "test.sh")) gives(line, mocked);
      app.write(runsMain(""));
      gives("npx mocha", mocked);
    });

    test(`Node ${major}, ${type}: node --test and Mocha are sealed`, () => {
      const app = projectIn(tools, { "package.json": { type }, ...recipe("Mocha"), ...sealedTest(nodeTest) });
      seal(app);
      assert.match(succeeds(shell(app, major, linesOf("Node", "test.sh")[0])), "SEES false");
      assert.match(succeeds(shell(app.write(sealedTest("")), major, "npx mocha")), "SEES false");
    });
  }
}

test("a test of any name takes the test configuration, with its workers, and a program that it starts does not", () => {
  const app = appIn(tools, {
    "test/plain.ts": `
      import { execFileSync } from "node:child_process";
      import { once } from "node:events";
      import { it } from "node:test";
      import { Worker } from "node:worker_threads";
      it("ran", async () => {
        console.log("CHILD", String(execFileSync(process.execPath, ["--import", "policybind/register", "src/main.ts"])).includes("MOCK"));
        await once(new Worker("./src/main.ts"), "exit");
      });`,
  });
  const run = shell(app, 26, "node --import policybind/register --test test/plain.ts");
  assert.equal(resultsOf(run), mocked);
  assert.match(run.output, "CHILD false");
  rmSync(app.path("tsconfig.test.json"));
  assert.match(
    fails(shell(app, 20, "node --import policybind/register --test test/plain.ts")),
    /tsconfig\.test\.json.*PB1001/,
  );
});

test("a linked package's source is taken by its condition, and JSX by its factory", () => {
  const app = projectIn(tools, {
    "lib/package.json": { type: "module", exports: { source: "./has.ts", default: "./dist/has.js" } },
    "lib/dist/has.js": "export const has = () => 'built';",
    "lib/has.ts": `import { policy } from "policybind"; import type { Fs } from "policybind/fs";
      export const has = <T extends Fs>(): boolean => policy<T>().existsSync("package.json");`,
    "test/node_modules/.keep": "",
    "test/app.test.tsx": `import { has } from "lib"; import { fakeFs } from "policybind/fs/mock";
      const h = (tag: string) => tag, fake = fakeFs();
      console.log(has<typeof fake>(), <p />);`,
  });
  symlinkSync(app.path("lib"), app.path("test/node_modules/lib"), "junction");
  edit(
    app,
    "tsconfig.test.json",
    '"outDir"',
    '"customConditions": ["source"], "jsx": "preserve", "jsxFactory": "h", "outDir"',
  );
  for (const major of [20, 26])
    assert.is(succeeds(shell(app, major, "node --import policybind/register test/app.test.tsx")), "false p\n");
});

test("Deno runs and tests, and refuses CommonJS packages and sealing", () => {
  const app = appIn(tools, {
    ...recipe("Deno"),
    "test/app.test.ts": `import "../src/main.js"; Deno.test("ran", () => {});`,
  });
  const [[run], [runTests]] = [linesOf("Deno", "run.sh"), linesOf("Deno", "test.sh")];
  assert.equal(resultsOf(shell(app, 20, run)), production);
  assert.equal(resultsOf(shell(app, 20, runTests)), mocked);
  assert.equal(resultsOf(shell(app.write({ "package.json": {} }), 20, run)), production);
  seal(app);
  assert.match(fails(shell(app, 20, runTests)), /PB4206.*Deno/);
  assert.match(fails(shell(app.write({ "package.json": { type: "commonjs" } }), 20, run)), /package\.json.*PB4207/);
});

test.run();
