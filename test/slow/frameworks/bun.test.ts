import { delimiter, dirname } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { programOf } from "../../support/programs.js";
import { fails, succeeds, tsconfig } from "../../support/project.js";
import { greeting, installed, recipe } from "./support.js";

const project = installed({
  ...greeting(),
  "package.json": {
    name: "app",
    private: true,
    type: "module",
    scripts: { build: "bun build.ts", start: "bun src/main.ts", test: "bun test" },
  },
  "tsconfig.json": { compilerOptions: { module: "preserve", noEmit: true }, include: ["src", "bindings"] },
  "build.ts": `await Bun.build({ entrypoints: ["src/main.ts"], outdir: "dist", target: "bun" });\n`,
  "src/legacy.cjs": `module.exports = "legacy";`,
  "src/main.ts": `import { greet } from "./greet.js"; import legacy from "./legacy.cjs"; console.log(greet(legacy));`,
  "test/greet.test.ts": `import { expect, test } from "bun:test";
    import { policy } from "policybind";
    import type { Fs } from "policybind/fs";
    import { fakeFs } from "policybind/fs/mock";
    import { rebind } from "policybind/testing";
    import { greet } from "../src/greet.js";
    const read = <T extends Fs>() => policy<T>().promises.readFile("/a", "utf8");
    test("binds", async () => {
      const fake = { name: () => "fake" };
      expect([greet("a"), greet<typeof fake>("b")]).toEqual(["a@mock-place", "b@fake"]);
      expect(await rebind<Fs>(fakeFs({ "/a": "text" }), async () => (await null, read()))).toBe("text");
    });`,
});
const PATH = dirname(programOf("bun")) + delimiter + process.env.PATH;
const bun = (...args: string[]) => project.run("bun", args, { PATH });

function buildsAndTests() {
  succeeds(bun("run", "build"));
  assert.is(succeeds(bun("dist/main.js")), "legacy@real-place\n");
  succeeds(project.run("npx", ["policybind", "check", "--built"]));
  assert.match(bun("run", "test").output, /1 pass\s+0 fail/);
}

test("init wires Bun.build, bun run and bun test", () => {
  succeeds(project.run("npx", ["policybind", "init"]));
  buildsAndTests();
  assert.is(succeeds(bun("run", "start")), "legacy@real-place\n");
});

test("so does the recipe", () => {
  project.write(recipe("Bun"));
  buildsAndTests();
});

test("a plugin that is given a project replaces the preloaded one", () => {
  project.write({
    "own.ts": `import policybind from "policybind/bun"; Bun.plugin(policybind({ project: "tsconfig.test.json" }));`,
  });
  assert.is(succeeds(bun("--preload", "./own.ts", "src/main.ts")), "legacy@mock-place\n");
});

test("a sealed configuration and a mistake are errors", () => {
  project.write({ "tsconfig.test.json": tsconfig({ mode: "test", sealed: true }) });
  assert.match(fails(bun("test")), "PB4206");
  project.write({ "src/greet.ts": project.read("src/greet.ts").replace(".name()", "") });
  assert.match(fails(bun("build.ts")), "PB2006");
});

test.run();
