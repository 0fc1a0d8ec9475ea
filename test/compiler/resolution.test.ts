import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { relativePath } from "../../src/source/paths.js";
import { root, succeeds, tsconfig } from "../support/project.js";
import { clockFiles, clockProject, compile, runMain } from "./compile.js";

const stampFrom = (specifier: string) => clockFiles["src/stamp.ts"].replace("../bindings/clock/policy.js", specifier);

/** A built package that ships a policy as `kit/clock`, `kit/clock/normal` and `kit/clock/mock`. */
const kit = (folder: string) => ({
  [`${folder}/package.json`]: {
    name: "kit",
    type: "module",
    peerDependencies: { policybind: "*" },
    exports: { "./clock": "./lib/clock/policy.js", "./clock/*": "./lib/clock/*.js" },
  },
  [`${folder}/lib/clock/policy.d.ts`]: clockFiles["bindings/clock/policy.ts"],
  [`${folder}/lib/clock/normal.d.ts`]: "export declare const now: () => number;",
  [`${folder}/lib/clock/normal.js`]: "export const now = () => 2 + 3;",
  [`${folder}/lib/clock/mock.d.ts`]: "export declare const now: () => number;",
  [`${folder}/lib/clock/mock.js`]: "export const now = () => 6 + 7;",
});

for (const [mode, own, packaged] of [
  ["production", "1\n", "5\n"],
  ["test", "11\n", "13\n"],
]) {
  test(`${mode}: a policy through paths`, () => {
    const config = tsconfig({ mode }, { paths: { "@policies/*": ["./bindings/*/policy.ts"] } });
    assert.is(
      succeeds(runMain(clockProject({ "tsconfig.json": config, "src/stamp.ts": stampFrom("@policies/clock") }))),
      own,
    );
  });

  test(`${mode}: a policy through #imports`, () => {
    const project = clockProject({
      "package.json": { type: "module", imports: { "#clock": "./bindings/clock/policy.js" } },
      "tsconfig.json": tsconfig({ mode }),
      "src/stamp.ts": stampFrom("#clock"),
    });
    assert.is(succeeds(runMain(project)), own);
  });

  test(`${mode}: a package behind a pnpm-style link, with a second copy of policybind`, () => {
    const store = "node_modules/.pnpm/kit@1/node_modules";
    const project = clockProject({
      ...kit(`${store}/kit`),
      "tsconfig.json": tsconfig({ mode }),
      "src/stamp.ts": stampFrom("kit/clock"),
    });
    symlinkSync(project.path(`${store}/kit`), project.path("node_modules/kit"), "junction");
    mkdirSync(project.path(`${store}/policybind`));
    for (const part of ["package.json", "dist/esm/src/index.d.ts"])
      cpSync(join(root, part), project.path(`${store}/policybind/${part}`));
    assert.is(succeeds(runMain(project)), packaged);
  });
}

test("a binding that its package does not export is an error", () => {
  const files = kit("node_modules/kit");
  const manifest = { name: "kit", type: "module", exports: { "./clock": "./lib/clock/policy.js" } };
  const project = clockProject({
    ...files,
    "node_modules/kit/package.json": manifest,
    "src/stamp.ts": stampFrom("kit/clock"),
  });
  assert.equal(
    compile(project, "src/stamp.ts").diagnostics.map(({ code }) => code),
    ["PB3006"],
  );
});

test("a generated import is spelt like the file's own", () => {
  for (const extension of ["", ".js", ".ts"]) {
    const project = clockProject({
      "tsconfig.json": tsconfig({ binding: "mock" }, { module: "preserve" }),
      "src/stamp.ts": stampFrom(`../bindings/clock/policy${extension}`),
    });
    assert.match(compile(project, "src/stamp.ts").output!.code, `from "../bindings/clock/mock${extension}";`);
  }
});

test("Windows paths give specifiers with forward slashes", () => {
  assert.is(relativePath("c:\\My App\\src", "C:\\My App\\bindings\\é #1\\normal"), "../bindings/é #1/normal");
  assert.is(relativePath("C:/app", "C:\\app\\.hidden\\normal"), "./.hidden/normal");
});

test.run();
