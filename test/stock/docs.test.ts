import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { Project, succeeds, tsconfig } from "../support/project.js";

test("the code of the page compiles and passes", () => {
  const files = docFiles("docs/stock-policies.md");
  // With the DOM's types too, which change those of fetch, crypto and the timers.
  const configuration = tsconfig({ mode: "test" }, { lib: ["es2023", "dom"] }, { include: ["src", "test"] });
  const project = new Project({ ...files, "package.json": { type: "module" }, "tsconfig.json": configuration }).link();
  succeeds(project.tspc());
  const tests = Object.keys(files).filter((file) => file.startsWith("test/"));
  assert.is(tests.length, 2);
  for (const file of tests) succeeds(project.node(`out/${file.replace(/ts$/, "js")}`));
});

test.run();
