import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { Project, succeeds, tsconfig } from "../support/project.js";

test("the code in docs/testing.md compiles and passes", () => {
  const files = docFiles("docs/testing.md");
  const tests = Object.keys(files).filter((file) => file.startsWith("test/"));
  const project = new Project({
    ...files,
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig({ mode: "test" }, {}, { include: ["src", "bindings", "test"] }),
    "run.js": tests.map((file) => `await import("./out/${file.replace(/ts$/, "js")}");`).join("\n"),
  }).link();
  assert.ok(tests.length >= 3);
  succeeds(project.tspc());
  succeeds(project.node("run.js"));
});

test.run();
