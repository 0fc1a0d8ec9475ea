import assert from "node:assert/strict";
import { application } from "../projects/application.js";
import { bundleFile, esbuildBuild, policybindBuild } from "../support/bundlers.js";
import { runNode } from "../support/process.js";
import { Project } from "../support/project.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";

async function raceBuilds(shape, repeats) {
  const twin = new Project(application({ ...shape, isTwin: true }), ["esbuild"]);
  await runNode(twin, esbuildBuild());
  const { output: expected } = await runNode(twin, [bundleFile]);
  assert.ok(expected.startsWith(`${shape.modules} `), expected);

  const contender = (name, project, args, prepare) => ({
    name,
    project,
    args,
    before() {
      project.remove("dist");
      prepare?.();
    },
    check: async () => assert.equal((await runNode(project, [bundleFile])).output, expected),
  });
  const ours = new Project(application(shape), ["policybind"]);
  const edited = "src/area0/module10.ts";
  const edit = () => ours.write({ [edited]: `${ours.read(edited)}// An edit.\n` });
  const results = await race(
    [
      contender("esbuild on the twin", twin, esbuildBuild()),
      contender("policybind, cold", ours, policybindBuild(), () => ours.clearCaches()),
      contender("policybind, one edit", ours, policybindBuild(), edit),
    ],
    repeats,
  );
  return [...results.values()];
}

export async function measure({ repeats = 7, smoke }) {
  const modules = smoke ? 40 : 1000;
  const tenth = await raceBuilds({ modules, every: 10 }, repeats);
  const all = await raceBuilds({ modules, every: 1 }, repeats);
  const table = (title, entries) => ({ title, unit: "s", baseline: entries[0], entries, showsMemory: true });
  const [esbuild, cold, edited] = tenth;
  return {
    tables: [table("Build, a tenth with templates", tenth), table("Build, all with templates", all)],
    targets: [
      ratioTarget("Build, cold, against esbuild", cold, esbuild, 1.8),
      ratioTarget("Build, cold, all with templates", all[1], all[0], 3.5),
      ratioTarget("Build, after one edit", edited, esbuild, 1.3),
      { name: "Build, memory when cold", value: cold.megabytes, limit: 500, unit: "MB" },
    ],
  };
}
