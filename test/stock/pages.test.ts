import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { Project, succeeds, tsconfig } from "../support/project.js";

test("the code in the pages of the clock, process, random and fetch policies compiles and passes", () => {
  const files = Object.assign(
    {},
    ...["clock", "process", "random", "fetch"].map((page) => docFiles(`docs/${page}.md`)),
  );
  const tests = Object.keys(files).filter((file) => file.startsWith("test/"));
  assert.is(tests.length, 5);
  const project = new Project({
    ...files,
    "test/all.ts": tests.map((file) => `await import("../${file.replace(/ts$/, "js")}");`).join("\n") + "\nexport {};",
    "package.json": { type: "module" },
    // With the DOM's types too, which change those of fetch, crypto and the timers.
    "tsconfig.json": tsconfig({ mode: "test" }, { lib: ["es2023", "dom"] }, { include: ["test"] }),
  }).link();
  succeeds(project.tspc());
  succeeds(project.node("out/test/all.js"));
});

test.run();
