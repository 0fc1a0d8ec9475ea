import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { Project, root, succeeds } from "../support/project.js";

test("docs/getting-started.md, step by step", () => {
  const { "dist/main.js": built, ...files } = docFiles("docs/getting-started.md");
  const project = new Project({ "package.json": { type: "module" } }).link();
  succeeds(project.policybind("init"));
  project.write(files);
  const { scripts } = JSON.parse(project.read("package.json"));
  const run = (script: string) => project.policybind(...scripts[script].split(" ").slice(1));

  const tests = run("test");
  succeeds(tests);
  assert.match(tests.output, "a deadline passes on the millisecond");
  assert.match(succeeds(run("check")), "2 bindings: 0 errors, 0 warnings");
  succeeds(run("build"));
  assert.is(succeeds(project.node("dist/main.js")), "expired\n");
  assert.match(project.read("dist/main.js"), built);
  succeeds(project.node(join(root, "node_modules/typescript/bin/tsc"), "--noEmit", "-p", "tsconfig.test.json"));
});

test.run();
