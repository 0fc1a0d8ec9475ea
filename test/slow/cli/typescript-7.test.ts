import { existsSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../../support/docs.js";
import { install, tarball } from "../../support/install.js";
import { fails, Project, succeeds } from "../../support/project.js";

const { "build.txt": buildOutput, "show.txt": showOutput, ...sources } = docFiles("docs/commands.md");
const project = new Project({
  ...sources,
  "package.json": { name: "app", private: true, type: "module" },
  "tsconfig.json": {
    compilerOptions: { target: "es2022", module: "nodenext", strict: true, types: ["node"], noEmit: true },
    include: ["src"],
  },
});
install(project, tarball(), "typescript@7.1.2", "@types/node@20.19.43", "uvu@0.5.6", "c8@12.0.0");
const npx = (line: string) => project.run("npx", ["--no-install", ...line.split(" ")]);

test("init sets up a project that has TypeScript 7 and no ts-patch, and that TypeScript accepts it", () => {
  assert.match(succeeds(npx("tsc --version")), "7.1.2");
  succeeds(npx("policybind init"));
  assert.not(existsSync(project.path("node_modules/ts-patch")));
  assert.not.match(project.read("package.json"), "ts-patch");
  succeeds(npx("tsc --noEmit -p tsconfig.test.json"));
});

test("build prints what the manual shows, and the bundle runs on its own", () => {
  assert.is(succeeds(npx("policybind build src/main.ts --minify")), buildOutput);
  const elsewhere = new Project({ "main.mjs": project.read("dist/main.js") });
  assert.match(succeeds(elsewhere.node("main.mjs")), /^Good (morning|afternoon)\n$/);
});

test("show prints what the manual shows", () => {
  assert.is(succeeds(npx("policybind show src/greeting.ts")), showOutput);
});

test("test runs the manual's test, and c8 finds the branch that it misses", () => {
  assert.match(succeeds(npx("policybind test")), /Passed: +1\n/);
  assert.match(succeeds(npx("c8 policybind test")), /greeting.ts +\| +100 \| +[\d.]+ \| +100 \| +100 \| 6 /);
  const strict = "c8 --100 --all --include src/greeting.ts policybind test";
  assert.match(fails(npx(strict)), "branches");
  const afternoon = sources["test/greeting.test.ts"].replace("1, 9)", "1, 15)").replace("morning", "afternoon");
  project.write({ "test/afternoon.test.ts": afternoon });
  succeeds(npx(strict));
});

test("check passes, and then finds a binding that lacks a member", () => {
  succeeds(npx("policybind check"));
  project.write({
    "src/door/policy.ts": `import type { Policy } from "policybind";\nexport interface Door extends Policy { open: () => void }`,
    "src/door/normal.ts": "export const close = () => {};",
  });
  assert.match(fails(npx("policybind check")), /src\/door\/normal.ts.*'open'/);
});

test.run();
