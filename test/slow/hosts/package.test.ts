import { test } from "uvu";
import * as assert from "uvu/assert";
import { install, tarball } from "../../support/install.js";
import { Project, succeeds } from "../../support/project.js";
import { tool } from "./support/hosts.js";

const tools = install(new Project({ "package.json": {} }), "publint@0.3.25", "@arethetypeswrong/cli@0.18.5");

test("publint finds nothing wrong with the packed package", () => {
  assert.not.match(succeeds(tool(tools, "publint", ["run", tarball(), "--strict"])), /Errors|Warnings/);
});

test("its types are right in every module resolution", () => {
  assert.match(succeeds(tool(tools, "attw", [tarball(), "--no-definitely-typed"])), "No problems found");
});

test.run();
