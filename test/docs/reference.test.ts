import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { Project, root, succeeds } from "../support/project.js";

const squeezed = (code: string) => code.replace(/\s+/g, " ").trim();
const projectOf = (page: string) =>
  new Project({ "package.json": { type: "module" }, ...docFiles("docs/configuration.md"), ...docFiles(page) }).link();

test("the language reference builds in both modes, passes its test, and shows the real production code", () => {
  const project = projectOf("docs/language.md");
  succeeds(project.tspc());
  assert.ok(squeezed(project.read("out/src/probe.js")).includes(squeezed(project.read("expected/probe.js"))));
  succeeds(project.tspc("-p", "tsconfig.test.json"));
  succeeds(project.node("out-test/test/probe.test.js"));
});

test("the README's test passes, and production gets what it shows", () => {
  const project = projectOf("README.md");
  succeeds(project.policybind("test"));
  succeeds(project.tspc());
  assert.is(squeezed(project.read("out/src/config.js")), squeezed(project.read("expected/config.js")));
});

test("every relative link in the docs leads somewhere", () => {
  for (const page of ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((name) =>
    name.endsWith(".md"),
  )) {
    for (const [, target] of readFileSync(join(root, page), "utf8")
      .replace(/```[^]*?```|`.*?`/g, "")
      .matchAll(/\]\((?!\w+:|#)([^)#]+)/g)) {
      assert.ok(existsSync(join(root, dirname(page), target)), `${page} links to ${target}`);
    }
  }
});

test("the page of diagnostics lists what the catalogues have", () => {
  succeeds(new Project().node(join(root, "scripts/diagnostics-page.js"), "--check"));
});

test.run();
