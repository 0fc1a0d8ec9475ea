import assert from "node:assert/strict";
import * as dialects from "../projects/dialects.js";
import { suite, testsPerModule } from "../projects/suite.js";
import { Project } from "../support/project.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";

const peers = {
  "Import conditions, tsx, uvu": dialects.conditions,
  "esmock, tsx, uvu": dialects.esmock,
  "Vitest, no isolation": dialects.vitest("--no-isolate", "--pool=threads"),
  "Jest, swc": dialects.jest,
  "Vitest, two workers": dialects.vitest("--maxWorkers=2"),
};
const tools = {
  "esbuild and Node alone": dialects.bundled,
  policybind: dialects.ownPolicy,
  "policybind, stock fakes": dialects.stockPolicies,
  ...peers,
};

const edited = "src/store0.ts";
/** What is done to a project before each run. */
const states = {
  cold: (project) => project.clearCaches(),
  warm: () => {},
  "after one edit": (project) => project.write({ [edited]: `${project.read(edited)}// An edit.\n` }),
};

export async function measure({ repeats = 5, smoke }) {
  const modules = smoke ? 2 : 50;
  const contenders = Object.entries(tools).flatMap(([tool, dialect]) => {
    const project = new Project(suite(dialect, modules), dialect.packages);
    const check = (output) => assert.equal(Number(dialect.passed.exec(output)?.[1]), modules * testsPerModule, output);
    return Object.entries(states).map(([state, prepare]) => ({
      name: `${tool}/${state}`,
      project,
      args: dialect.args,
      before: () => prepare(project),
      check,
    }));
  });
  const results = await race(contenders, repeats);

  const entryOf = (name, state) => ({ ...results.get(`${name}/${state}`), name });
  const fastestPeer = (state) =>
    Object.keys(peers)
      .map((name) => entryOf(name, state))
      .reduce((best, entry) => (entry.value < best.value ? entry : best));
  const target = (state, limit) =>
    ratioTarget(`Tests, ${state}, against the fastest peer`, entryOf("policybind", state), fastestPeer(state), limit);
  return {
    tables: Object.keys(states).map((state) => ({
      title: `Tests, ${state}`,
      unit: "s",
      baseline: fastestPeer(state),
      entries: Object.keys(tools).map((name) => entryOf(name, state)),
    })),
    targets: [target("warm", 0.5), target("cold", 1.25)],
  };
}
