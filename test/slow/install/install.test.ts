import { existsSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { install, tarball } from "../../support/install.js";
import { Project, root, succeeds } from "../../support/project.js";

/** A repository with the checkout's files as they are now, committed or not. */
function gitUrl(): string {
  const repository = new Project();
  const git = (...args: string[]) =>
    succeeds(repository.run("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args]));
  git("init", "--quiet");
  git("--work-tree", root, "--git-dir", repository.path(".git"), "add", "--all");
  git("commit", "--quiet", "--message", "The checkout");
  return `git+${pathToFileURL(repository.folder).href}`;
}

for (const [source, specifierOf] of Object.entries({ "the tarball": tarball, "a git URL": gitUrl })) {
  test(`do-whatever runs from ${source}`, () => {
    const project = new Project().copy("examples/do-whatever");
    const manifest = JSON.parse(project.read("package.json"));
    delete manifest.devDependencies.policybind;
    install(project.write({ "package.json": manifest }), specifierOf());

    const tested = project.run("npm", ["test"]);
    succeeds(tested);
    assert.ok(/Passed: +6\n/.test(tested.output), tested.output);
    assert.not.match(
      project.read("build/src/do-whatever.js") + project.read("build/bindings/sync/mock.js"),
      /"node:|normal/,
    );
    assert.not.ok(existsSync(project.path("dist/bindings/sync/mock.js")));
    const loads =
      'require("policybind").policy; require("policybind/transform").default.call; import("policybind").then(({ policy }) => console.log(typeof policy))';
    assert.is(succeeds(project.node("-e", loads)), "function\n");

    rmSync(project.path("node_modules"), { recursive: true });
    assert.is(succeeds(project.run(process.execPath, ["dist/src/main.js"], { TMPDIR: project.folder })), "acquired\n");
  });
}

test.run();
