import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { Project, succeeds, tsconfig } from "../support/project.js";

test("the code in docs/net.md and docs/recording.md compiles and runs", () => {
  const files = { ...docFiles("docs/net.md"), ...docFiles("docs/recording.md") };
  const project = new Project({
    ...files,
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig({ mode: "test" }, {}, { include: ["src", "test"] }),
  }).link();
  succeeds(project.tspc());
  const tests = Object.keys(files).filter((file) => file.endsWith(".test.ts"));
  assert.is(tests.length, 5);
  // Node exits with 13 if a top-level await never settles.
  for (const file of tests) succeeds(project.node(`out/${file.replace(/ts$/, "js")}`));
});

test.run();
