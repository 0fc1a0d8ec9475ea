import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { succeeds } from "../support/project.js";
import { legacyProject, migrate } from "./support.js";

const section = (heading: string) => docFiles("docs/migration.md", heading);

test("the guide shows what the command writes, and its test passes", () => {
  const project = legacyProject(section("Before"));
  migrate(project, "src");
  for (const [file, text] of Object.entries(section("After"))) assert.fixture(project.read(file), text);
  project.write(section("Testing the result"));
  assert.match(succeeds(project.policybind("test")), /pass 1\b/);
});

test.run();
