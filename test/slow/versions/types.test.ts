import { test } from "uvu";
import * as assert from "uvu/assert";
import { succeeds, tsconfig } from "../../support/project.js";
import { toolchainOf } from "./toolchains.js";

for (const version of ["5.9.3", "6.0.3", "7.1.2"]) {
  test(`the type tests and the samples check on TypeScript ${version}`, () => {
    const project = toolchainOf(`typescript@${version}`)
      .createProject()
      .copy("test/types/fixtures", "src")
      .copy("test/compiler/fixtures/samples");
    const include = ["src", "bindings", "both", "linked", "test"];
    project.write({
      "package.json": { type: "module" },
      "tsconfig.json": tsconfig({}, { jsx: "react", noEmit: true }, { include }),
    });
    assert.match(succeeds(project.run("npx", ["--no-install", "tsc", "--version"])), version);
    succeeds(project.run("npx", ["--no-install", "tsc"]));
  });
}

test.run();
