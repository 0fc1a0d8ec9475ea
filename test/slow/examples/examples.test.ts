import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { install, tarball } from "../../support/install.js";
import { Project, root, succeeds } from "../../support/project.js";

// do-whatever is run by the install suite, and legacy by the migration's.
const names = readdirSync(join(root, "examples"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !["do-whatever", "legacy"].includes(entry.name))
  .map(({ name }) => name)
  .filter((name) => process.env.EXAMPLE?.split(",").includes(name) ?? true);

// One install serves them all.
const packages = ["typescript@7.1.2", "@types/node@20.19.43", "uvu@0.5.6", "c8@12.0.0"];
const installed = install(new Project({ "package.json": {} }), tarball(), ...packages);

for (const name of names) {
  test(`${name}: runs for real, type-checks, passes check, and its tests cover every branch`, () => {
    const project = new Project().copy(`examples/${name}`);
    symlinkSync(installed.path("node_modules"), project.path("node_modules"), "junction");
    const npx = (...args: string[]) => succeeds(project.run("npx", ["--no-install", ...args]));

    succeeds(project.run("npm", ["start"]));
    assert.not.match(project.read("dist/main.js"), "policybind");
    for (const config of ["tsconfig.json", "tsconfig.test.json"]) npx("tsc", "--noEmit", "-p", config);
    npx("policybind", "check");
    const report = npx(
      "c8",
      "--100",
      "--include",
      "src/**",
      "--exclude",
      "src/main.ts",
      "--reporter",
      "text",
      "policybind",
      "test",
    );
    for (const file of readdirSync(project.path("src")).filter((one) => one !== "main.ts")) assert.match(report, file);
  });
}

test.run();
