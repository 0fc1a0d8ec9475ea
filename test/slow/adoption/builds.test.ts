import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { programOf } from "../../support/programs.js";
import { fails, succeeds } from "../../support/project.js";
import { Adopter, compilerOptions, compilers, legacy, toolbox, tools } from "./support.js";

const nodeTest = (from: string, body: string) =>
  `import assert from "node:assert";\nimport { test } from "node:test";\nimport { has } from "${from}";\n${body}\n`;
const real = 'test("real", () => assert.ok(has("package.json")));';
const fake = `import { fakeFs } from "policybind/fs/mock";
import { rebind } from "policybind/testing";
test("fake", () => assert.ok(!rebind(fakeFs(), () => has("package.json"))));`;
const works = (project: Adopter, path: string) =>
  assert.is(
    succeeds(project.node("-e", `import("./${path}").then(({ has }) => console.log(has("package.json")))`)),
    "true\n",
  );

test("tsc's inferred root stays, on an old TypeScript and from a shell file, and compiled tests still run", () => {
  const project = new Adopter(toolbox(...compilers, "typescript@5.3.3"), {
    "package.json": {
      type: "module",
      exports: "./dist/src/index.js",
      files: ["dist/src"],
      scripts: { build: "./build.sh", test: "npm run build && node --test dist/test/*.js dist/src/*.test.js" },
      devDependencies: { typescript: "5.3.3" },
    },
    "build.sh": "#!/bin/sh\nset -e\nrm -rf dist\ntsc -p tsconfig.json\n",
    "tsconfig.json": { compilerOptions, include: ["src", "test"] },
    "src/index.ts": legacy,
    "src/index.test.ts": nodeTest("./index.js", 'test("fails on purpose", () => assert.ok(has("missing")));'),
    "test/a.ts": nodeTest("../src/index.js", real),
  });
  chmodSync(project.path("build.sh"), 0o755);
  const results = /pass 1\n. fail 1\n/;
  assert.match(fails(project.script("test")), results);
  const before = project.textsIn("dist");

  project.adopt();
  project.write({ "src/new.fake.test.ts": nodeTest("./index.js", fake) });
  assert.match(fails(project.script("test")), results);
  project.assertBuiltAs(before);
  rmSync(project.path("src/index.test.ts"));
  assert.match(succeeds(project.script("test:policybind")), "fake");
});

test("bundlers: tsdown, tsup, and esbuild from its command line and from a script", () => {
  const project = new Adopter(tools(), {
    "package.json": {
      type: "module",
      exports: "./dist/down/index.mjs",
      scripts: {
        build: "npm run down && npm run up && npm run cli && npm run api",
        down: "tsdown",
        up: "tsup",
        cli: 'esbuild src/index.ts --bundle --platform=node --format=esm --define:A=1 --footer:js="// a=b" --outfile=dist/cli.js',
        api: "node build.mjs",
      },
      tsup: { entry: ["src"], format: ["esm"], dts: true, outDir: "dist/up" },
      devDependencies: { typescript: "~5.9.3" },
    },
    "tsdown.config.js":
      'export default { entry: "src/index.ts", dts: true, fixedExtension: true, outDir: "dist/down" };',
    "build.mjs": `import { build } from "esbuild";
const shared = { entryPoints: ["src/index.ts"], bundle: true, platform: "node" };
await build({ ...shared, outfile: "dist/api.cjs" });`,
    "tsconfig.json": { compilerOptions, include: ["src"] },
    "src/index.ts": legacy,
  });
  succeeds(project.script("build"));
  const before = project.textsIn("dist");
  assert.not.match(project.adopt(), "PB5204");
  rmSync(project.path("dist"), { recursive: true });
  succeeds(project.script("build"));
  project.assertBuiltAs(before);
  assert.is(project.read("dist/cli.js"), before["dist/cli.js"]);
  for (const path of ["down/index.mjs", "up/index.js", "cli.js", "api.cjs"]) works(project, `dist/${path}`);
  assert.match(fails(project.policybind("esbuild", "src/index.ts", "--no-such-flag")), "noSuchFlag");
});

test("a build that cannot be wired fails, and works once it is given tspc's output", () => {
  const build = "sucrase src -d dist -t typescript";
  const manifest = { type: "module", exports: "./dist/index.js", devDependencies: { typescript: "~5.9.3" } };
  const project = new Adopter(tools(), {
    "package.json": { ...manifest, scripts: { build } },
    "tsconfig.json": { compilerOptions, include: ["src"] },
    "src/index.ts": legacy,
  });
  succeeds(project.script("build"));
  assert.match(project.adopt(), /PB5204: Script 'build' will not bind policies: sucrase[^]*output of `tspc`/);
  assert.match(fails(project.script("build")), /PB513\d/);

  rmSync(project.path("dist"), { recursive: true });
  const advised = "tspc --outDir bound && sucrase bound -d dist -t jsx";
  succeeds(project.write({ "package.json": { ...manifest, scripts: { build: advised } } }).script("build"));
  works(project, "dist/index.js");
});

test("a pnpm workspace: the app's tests stay real, and can hand a fake to its library", () => {
  const member = (name: string, rest: object) => ({
    [`packages/${name}/package.json`]: { name, type: "module", devDependencies: { typescript: "~5.9.3" }, ...rest },
    [`packages/${name}/tsconfig.json`]: { compilerOptions, include: ["src"] },
  });
  const project = new Adopter(tools(), {
    "package.json": { private: true },
    "pnpm-workspace.yaml": "packages:\n  - packages/*\nverifyDepsBeforeRun: false\n",
    ...member("library", { exports: "./dist/index.js", scripts: { build: "tsc" } }),
    ...member("app", { dependencies: { library: "workspace:*" }, scripts: { test: "tsx --test test/*.ts" } }),
    "packages/library/src/index.ts": legacy,
    "packages/app/src/index.ts": 'export { has } from "library";\n',
    "packages/app/test/a.ts": nodeTest("../src/index.js", real),
  });
  symlinkSync("../packages/library", project.path("node_modules/library"));
  succeeds(project.policybind("init"));
  succeeds(project.policybind("migrate", "packages/library/src", "-p", "packages/library", "--write"));
  project.write({ "packages/app/test/b.ts": nodeTest("../src/index.js", fake) });
  succeeds(project.run(programOf("pnpm"), ["-r", "build"]));
  works(project, "packages/library/dist/index.js");
  assert.match(succeeds(project.run(programOf("pnpm"), ["-r", "test"])), "pass 2");
});

test.run();
