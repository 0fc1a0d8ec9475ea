import assert from "node:assert/strict";
import { application } from "../projects/application.js";
import { barrel, chain } from "../projects/extremes.js";
import { bundleFile, policybindBuild } from "../support/bundlers.js";
import { runNode } from "../support/process.js";
import { Project, removeProjects } from "../support/project.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";

const shapes = [
  ["Modules", 10_000, (modules) => application({ modules, every: 10 })],
  ["Depth of a template chain", 1000, chain],
  ["Exports of a barrel", 5000, barrel],
];

function coldBuild(size, generate) {
  const project = new Project(generate(size), ["policybind"]);
  return {
    name: size.toLocaleString("en-US"),
    project,
    args: policybindBuild(),
    before() {
      project.remove("dist");
      project.clearCaches();
    },
    check: async () => assert.equal(parseInt((await runNode(project, [bundleFile])).output), size),
  };
}

export async function measure({ repeats = 3, smoke }) {
  const row = { tables: [], targets: [] };
  for (const [title, fullSize, generate] of shapes) {
    const size = smoke ? 100 : fullSize;
    const [small, large] = (await race([coldBuild(size / 10, generate), coldBuild(size, generate)], repeats)).values();
    removeProjects();
    row.tables.push({ title, unit: "s", baseline: small, entries: [small, large], showsMemory: true });
    const name = `${title}, ${large.name} against ${small.name}`;
    row.targets.push(
      ratioTarget(`${name}: time`, large, small, 12),
      ratioTarget(`${name}: memory`, large, small, 12, "megabytes"),
    );
  }
  return row;
}
