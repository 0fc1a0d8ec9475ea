// What was released keeps working. The recording in format 1 is replayed by test/recording/version-1.test.ts.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../../support/docs.js";
import { install, tarball } from "../../support/install.js";
import { Project, root, succeeds, tsconfig } from "../../support/project.js";
import { surfaceOf } from "./surface.js";

const fixtures = "test/slow/compatibility/fixtures/3717488";
const page = (name: string) => docFiles(`${fixtures}/programs.md`, name);
const released = Object.entries<string>(JSON.parse(readFileSync(join(root, fixtures, "exports.json"), "utf8")));
const namesIn = (list: string) => (list === "" ? [] : list.split(", "));

const home = install(
  new Project({ "package.json": { type: "module" } }),
  tarball(),
  "@types/node@20",
  "uvu@0.5.6",
  "ts-patch@3.3",
  "jest@30",
);
const installed = (...path: string[]) => home.path(join("node_modules", ...path));
const { exports } = JSON.parse(readFileSync(installed("policybind/package.json"), "utf8"));

test("every name and member is still exported, and no stock policy asks more of a binding", () => {
  const now = surfaceOf(
    Object.fromEntries(released.map(([entry]) => [entry, installed("policybind", exports[entry].import.types)])),
  );
  for (const [entry, list] of released) {
    const names = namesIn(list);
    assert.equal(
      names.filter((name) => !now[entry].includes(name)),
      [],
      entry,
    );
    const policy = /^\.\/(fs|clock|net|process|random|fetch)$/.exec(entry)?.[1];
    const isRequired = (name: string) => name.toLowerCase().startsWith(`${policy}.`) && !name.endsWith("?");
    assert.equal(
      now[entry].filter((name) => isRequired(name) && !names.includes(name)),
      [],
      entry,
    );
  }
});

test("every value is there at run time, imported or required", async () => {
  const require = createRequire(home.path("index.js"));
  for (const [entry, list] of released.filter(([one]) => one !== "./register")) {
    const values = namesIn(list).flatMap((name) => /^value (.*)/.exec(name)?.[1] ?? []);
    const modules = [
      await import(installed("policybind", exports[entry].import.default)),
      require(join("policybind", entry)),
    ];
    for (const module of modules)
      assert.equal(
        values.filter((name) => module[name] === undefined),
        [],
        entry,
      );
  }
});

test("every flag is still taken", () => {
  const flags = {
    init: "--project --dry-run",
    build: "--project --outfile --outdir --minify --sourcemap --format --platform --external --watch",
    test: "--project --watch",
    check: "--project --json --fail-on-warnings",
    show: "--project",
    migrate: "--project --write --api --only --state --handle --json",
  };
  for (const [command, names] of Object.entries(flags)) {
    const help = succeeds(home.node(installed(".bin/policybind"), command, "--help"));
    for (const flag of names.split(" ")) assert.match(help, new RegExp(`${flag}\\b`));
  }
});

/** Each page is a project in a folder of its own. */
function write(folder: string, files: object) {
  home.write(Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text])));
}

for (const name of "README commands getting-started language migration net recording stock-policies testing".split(
  " ",
)) {
  test(`the programs of ${name} compile and run`, () => {
    const files = page(name);
    const everything = { include: ["src", "bindings", "test"] };
    write(name, { ...files, "tsconfig.test.json": tsconfig({ mode: "test" }, {}, everything) });
    succeeds(home.node(installed(".bin/tspc"), "-p", `${name}/tsconfig.test.json`));
    const tests = Object.keys(files).filter((path) => path.endsWith(".test.ts"));
    assert.ok(tests.length > 0);
    for (const path of tests) succeeds(home.node(`${name}/out/${path.replace(/ts$/, "js")}`));
  });
}

test("the released configurations build and test a program", () => {
  write("configured", { ...page("configuration"), ...page("getting-started") });
  const policybind = (...args: string[]) => succeeds(home.node(installed(".bin/policybind"), ...args));
  policybind("build", "configured/src/main.ts", "-p", "configured");
  assert.is(succeeds(home.node("dist/main.js")), "expired\n");
  policybind("test", "configured/test", "-p", "configured");
  assert.match(policybind("check", "-p", "configured"), "0 errors, 0 warnings");
});

test("the released recipe for Jest runs", () => {
  const { "test/expiry.test.ts": written, ...sources } = page("getting-started");
  write("jest", {
    ...page("hosts"),
    ...sources,
    "test/expiry.test.ts": written.replace(/^import .*"node:test";$/m, ""),
  });
  const run = home.run(process.execPath, [
    "--experimental-vm-modules",
    installed(".bin/jest"),
    "--config",
    "jest/jest.config.mjs",
  ]);
  assert.match(run.output, /Tests: +(\d+) passed, \1 total/);
});

test("the other recipes are those that test/slow/hosts runs", () => {
  const current = docFiles("docs/hosts.md");
  for (const [path, text] of Object.entries(page("hosts")))
    if (!/^(?:jest|tsconfig)/.test(path)) assert.is(current[path], text, path);
});

test.run();
