import { join } from "node:path";
import { test } from "uvu";
import { Project, root, succeeds, tsconfig } from "../support/project.js";

test("the policy types accept and reject what they should", () => {
  const project = new Project({ "package.json": { type: "module" }, "tsconfig.json": tsconfig() })
    .link()
    .copy("test/types/fixtures", "src");
  succeeds(project.node(join(root, "node_modules/typescript/bin/tsc"), "--noEmit"));
});

test.run();
