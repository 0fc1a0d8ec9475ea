import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { legacyProject, lines, migrate, snapshot } from "../../migrate/support.js";
import { fails, root, type Files } from "../../support/project.js";

const tspc = `node "${join(root, "node_modules/ts-patch/bin/tspc.js")}"`;
const isMigrated = 'fs.existsSync("bindings/clock/policy.ts")';
const command = ["migrate", "src", "--write", "--verify"];

const library = (scripts: object, files: Files = {}) =>
  legacyProject(
    {
      "package.json": { name: "library", version: "1.0.0", type: "module", scripts },
      "src/index.ts": "export const stamp = (): number => Date.now();\n",
      ...files,
    },
    { declaration: true },
  ).link("ts-patch", "typescript");

const script = (...body: string[]) => lines('import fs from "node:fs";', ...body);

test("a migration that does no harm stays, and the report says what was compared", () => {
  const project = library(
    { build: tspc, test: "node --test built.test.js" },
    {
      "built.test.js": lines(
        'import { test } from "node:test";',
        'import { stamp } from "./out/src/index.js";',
        'test("stamp", () => void stamp().toFixed());',
      ),
    },
  );
  const { written, verified } = migrate(project, "src", "--verify");
  assert.ok(written);
  assert.equal(verified, [
    "build: makes all the files that it did, with the same declarations.",
    "test: passes (1 passed, and 1 before).",
  ]);
});

test("a suite that shrinks and stays green is a loss: sources, folders and output are as they were", () => {
  const project = library(
    { build: tspc, test: "node suite.js" },
    { "suite.js": script(`console.log("# pass", ${isMigrated} ? 1 : 76);`) },
  );
  const before = snapshot(project.folder);
  const printed = fails(project.policybind(...command));
  assert.match(printed, "PB6009: After the migration, fewer tests pass: 1, and 76 before. Every file was put back.");
  assert.equal(snapshot(project.folder), before);
  assert.not(existsSync(project.path("bindings")));
  assert.equal(readdirSync(project.path("out")), ["src"]);
});

test("a build that fails is shown, and what was edited meanwhile is kept", () => {
  const project = library(
    { build: "node make.js" },
    {
      "make.js": script(
        `if (${isMigrated}) {`,
        'fs.appendFileSync("src/index.ts", "// mine");',
        'throw "no room";',
        "}",
      ),
    },
  );
  const before = snapshot(project.folder);
  const printed = fails(
    project.run(process.execPath, [join(root, "dist/esm/src/cli/main.js"), ...command], {
      TMPDIR: project.write({ "out/tmp": "" }).path("out"),
    }),
  );
  assert.match(printed, /the build script fails[^]*no room/);
  assert.equal(snapshot(project.folder), before);
  const kept = snapshot(/are kept in (\S+)\./.exec(printed)![1]);
  assert.match(Object.values(kept)[0], /policy<Clock>[^]*\/\/ mine/);
});

test("with nothing to compare, or no --write, nothing is written", () => {
  const project = library({ build: 'node -e "process.exit(1)"' });
  const before = snapshot(project.folder);
  assert.match(fails(project.policybind(...command)), /PB6008.*fail to begin with/);
  assert.is(project.policybind("migrate", "src", "--verify").status, 2);
  assert.equal(snapshot(project.folder), before);
});

test("a signal ends the script and puts the files back", async () => {
  const project = library(
    { test: "node suite.js" },
    { "suite.js": script(`if (${isMigrated}) {`, 'fs.mkdirSync("out");', "setInterval(() => {}, 1000);", "}") },
  );
  const before = snapshot(project.folder);
  const child = spawn(process.execPath, [join(root, "dist/esm/src/cli/main.js"), ...command], {
    cwd: project.folder,
    stdio: "ignore",
  });
  const exited = once(child, "exit");
  while (!existsSync(project.path("out")) && child.exitCode === null) await setTimeout(20);
  child.kill("SIGTERM");
  assert.equal(await exited, [143, null]);
  assert.equal(snapshot(project.folder), before);
});

test.run();
