import assert from "node:assert/strict";
import { suite } from "../projects/suite.js";
import { Project, range } from "./project.js";

export function editOneModule(project) {
  const file = "src/store0.ts";
  project.write({ [file]: `${project.read(file)}// An edit.\n` });
}

/** A contender that runs the whole suite, by default after an edit. */
export function suiteRun(name, dialect, { modules, testsPerModule }, prepare = editOneModule) {
  const project = new Project(suite(dialect, modules, testsPerModule), dialect.packages);
  const tests = range(modules).map((n) => `test/store${n}.test.ts`);
  return {
    name,
    project,
    args: typeof dialect.args === "function" ? dialect.args(tests) : dialect.args,
    before: () => prepare(project),
    check: (output) => assert.equal(Number(dialect.passed.exec(output)?.[1]), modules * testsPerModule, output),
  };
}
