import { buildSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { checkBuilt } from "../../src/check/built/index.js";
import { fails, Project, succeeds, tsconfig, type Files } from "../support/project.js";
import { clock } from "./support.js";

const library = { name: "lib", version: "1.0.0", type: "module", exports: "./dist/index.js", files: ["dist"] };

async function findings(files: Files, ...paths: string[]) {
  const project = new Project({ "package.json": library, "dist/index.js": "export const a = 1;", ...files });
  const { diagnostics } = await checkBuilt(
    paths.map((path) => project.path(path)),
    { from: project.folder },
  );
  return diagnostics.map(({ file, code }) => `${file.slice(project.folder.length + 1)} ${code}`);
}

const cases: [string, Files, string[]][] = [
  [
    "bound output",
    { "src/index.ts": `import "policybind";`, "dist/a.js": `// import "policybind"\nx = "policybind";` },
    [],
  ],
  ["plain tsc", { "dist/a.js": `import { policy } from "policybind";` }, ["dist/a.js PB5131"]],
  ["a minified require", { "dist/a.cjs": "var a=n(`policybind`)" }, ["dist/a.cjs PB5131"]],
  ["a test build", { "dist/a.js": `import * as $ from "policybind/runtime";` }, ["dist/a.js PB5133"]],
  ["a stock mock", { "dist/a.js": `await import("policybind/fs/mock");` }, ["dist/a.js PB5132"]],
  ["a mock", { "dist/b/mock.js": "", "dist/b/normal.js": "", "dist/other/mock.js": "" }, ["dist/b/mock.js PB5132"]],
  [
    "declarations that users reach",
    {
      "dist/index.d.ts": `export * from "./a.js";`,
      "dist/a.d.ts": `export type A = import("policybind/fs").Fs;`,
      "dist/unreached.d.ts": `import "policybind";`,
    },
    ["dist/a.d.ts PB5134"],
  ],
  [
    "a package that ships a policy",
    {
      "package.json": {
        ...library,
        exports: { "./b": "./dist/b/policy.js", "./b/mock": "./dist/b/mock.js" },
        peerDependencies: { policybind: "*" },
      },
      "dist/b/policy.js": "",
      "dist/b/policy.d.ts": `import type { Policy } from "policybind";`,
      "dist/b/mock.js": `import "policybind/testing";`,
    },
    [],
  ],
  ["a moved entry", { "package.json": { ...library, main: "dist/gone" } }, ["package.json PB5135"]],
  ["an entry that is not published", { "package.json": { ...library, files: ["lib"] } }, ["package.json PB5135"]],
  [
    "sources as an entry",
    {
      "package.json": { ...library, files: ["src"], exports: { source: "./gone.ts", default: "./src/a.ts" } },
      "src/a.ts": `import "./b.js"; import type { Fs } from "policybind/fs";`,
      "src/b.ts": `import { policy } from "policybind";`,
    },
    ["src/b.ts PB5131"],
  ],
  [
    "an application",
    {
      "package.json": { private: true },
      ".gitignore": "dist",
      "dist/main.js": `require("policybind")`,
      "vite.config.js": `import policybind from "policybind/vite";`,
      "test/a.js": `import "policybind/testing";`,
    },
    ["dist/main.js PB5131"],
  ],
  ["nothing built", { "package.json": { name: "a", files: ["lib"] } }, ["package.json PB5136"]],
  ["a damaged package.json", { "package.json": "{" }, ["package.json PB5136"]],
];
for (const [name, files, expected] of cases) test(name, async () => assert.equal(await findings(files), expected));

test("paths narrow the check, and must hold something", async () => {
  const files = { "dist/a.js": `import "policybind";`, "out/a.js": "", "empty/a.txt": "" };
  assert.equal(await findings(files, "out", "empty", "gone"), ["empty PB5136", "gone PB5136"]);
  assert.equal(await findings(files, "dist"), ["dist/a.js PB5131"]);
});

test("one step of a build need not make all that package.json names", async () => {
  const project = new Project({ "package.json": library, "dist/part.js": "" });
  const check = (partial: boolean) => checkBuilt([project.path("dist")], { from: project.folder, partial });
  assert.is((await check(false)).diagnostics[0].code, "PB5135");
  assert.equal((await check(true)).diagnostics, []);
});

test("a bundle made without the plugin fails, minified too, and one made with it passes", async () => {
  const project = new Project({
    ...clock,
    "package.json": library,
    "tsconfig.json": tsconfig(),
    "bindings/clock/mock.ts": "export const now = () => 1;",
    "src/index.ts": `import { policy } from "policybind";
      import type { Clock } from "../bindings/clock/policy.js";
      export const stamp = <T extends Clock>() => policy<T>().now();`,
    "src/own.ts": `export * from "../bindings/clock/mock.js";`,
    "src/stock.ts": `export * from "policybind/fs/mock";`,
  }).link();
  const bundle = (entry: string, options = {}) =>
    buildSync({
      absWorkingDir: project.folder,
      entryPoints: [entry],
      outfile: "dist/index.js",
      bundle: true,
      platform: "node",
      format: "esm",
      ...options,
    });
  const codes = async () => (await checkBuilt([], { from: project.folder })).diagnostics.map(({ code }) => code);
  bundle("src/own.ts");
  assert.equal(await codes(), ["PB5132"]);
  bundle("src/stock.ts", { minify: true });
  assert.equal(await codes(), ["PB5137"]);
  bundle("src/index.ts", { minify: true });
  assert.match(fails(project.policybind("check", "--built")), "PB5131");
  succeeds(project.policybind("build", "src/index.ts"));
  assert.match(succeeds(project.policybind("check", "--built", "dist")), "Checked 1 built file: 0 errors");
  bundle("src/own.ts", { minify: true, sourcemap: true });
  assert.equal(await codes(), ["PB5132"]);
});

test.run();
