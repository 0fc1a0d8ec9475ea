import assert from "node:assert/strict";
import { legacy, linesPerModule, systemShare, usesInSystemPart } from "../projects/legacy.js";
import { policybind, Project } from "../support/project.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";

export async function measure({ repeats = 7, smoke }) {
  const modules = smoke ? 8 : 200;
  const systemModules = modules / systemShare;
  const files = legacy(modules);
  const project = new Project(files, ["policybind"]);
  function before() {
    project.remove("bindings");
    project.write(files);
    project.clearCaches();
  }
  const results = await race(
    [
      {
        name: "tsc --noEmit",
        project,
        args: ["node_modules/typescript/bin/tsc", "--noEmit", "--listFiles"],
        before,
        check: (output) => assert.equal(output.match(/\/src\/module\d+\.ts/g).length, modules),
      },
      {
        name: "policybind migrate --write",
        project,
        args: [policybind, "migrate", "src", "--write", "--json"],
        before,
        check(output) {
          const { written, moved, templates } = JSON.parse(output);
          const expected = [true, systemModules * usesInSystemPart, modules + systemModules];
          assert.deepEqual([written, moved.length, templates.length], expected);
        },
      },
    ],
    repeats,
  );
  const [tsc, ours] = results.values();
  const title = `Migration of ${(modules * linesPerModule).toLocaleString("en-US")} lines`;
  return {
    tables: [{ title, unit: "s", baseline: tsc, entries: [tsc, ours], showsMemory: true }],
    targets: [ratioTarget("Migration, against tsc --noEmit", ours, tsc, 3)],
  };
}
