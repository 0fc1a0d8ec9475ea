import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../../support/docs.js";
import { install, tarball } from "../../support/install.js";
import { fails, Project } from "../../support/project.js";

test("the README's sweep finds what the README shows", () => {
  const { "sweep.js": sweep, "expected/lowdb.txt": report } = docFiles("README.md");
  const project = new Project({ "package.json": { type: "module" }, "sweep.js": sweep });
  install(project, tarball(), "lowdb@7.0.1", "steno@4.0.2");
  assert.match(fails(project.node("sweep.js")), report);
});

test.run();
