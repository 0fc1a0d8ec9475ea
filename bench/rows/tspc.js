import assert from "node:assert/strict";
import { application } from "../projects/application.js";
import { bundleFile, esbuildBuild } from "../support/bundlers.js";
import { runNode } from "../support/process.js";
import { Project, tsconfig } from "../support/project.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";

export async function measure({ repeats = 9, smoke }) {
  const shape = { modules: smoke ? 40 : 1000, every: 10 };
  const twin = new Project(application({ ...shape, isTwin: true }), ["esbuild"]);
  await runNode(twin, esbuildBuild());
  const { output: expected } = await runNode(twin, [bundleFile]);

  const project = new Project({ ...application(shape), "tsconfig.plain.json": tsconfig() }, ["policybind", "ts-patch"]);
  const contender = (name, config, check) => ({
    name,
    project,
    args: ["node_modules/ts-patch/bin/tspc.js", "-p", config],
    before: () => project.remove("dist"),
    check,
  });
  const runOutput = () => runNode(project, ["dist/src/main.js"]);
  const results = await race(
    [
      // Unbound, the program loads every module and then stops at its first `policy()`.
      contender("Without the plugin", "tsconfig.plain.json", () => assert.rejects(runOutput, /at policy /)),
      contender("With policybind", "tsconfig.json", async () => assert.equal((await runOutput()).output, expected)),
    ],
    repeats,
  );
  const [plain, ours] = results.values();
  return {
    tables: [{ title: "tspc", unit: "s", baseline: plain, entries: [plain, ours], showsMemory: true }],
    targets: [ratioTarget("tspc, against no plugin", ours, plain, 1.1)],
  };
}
