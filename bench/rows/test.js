import * as dialects from "../projects/dialects.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";
import { suiteRun } from "../support/suites.js";

const clearCaches = (project) => project.clearCaches();

/** The first contender is ours, and the second the peer that it is held to. */
async function tableOf(title, contenders, repeats) {
  const entries = [...(await race(contenders, repeats)).values()];
  return { title, unit: "s", baseline: entries[1], entries };
}

export async function measure({ repeats = 5, smoke }) {
  const many = { modules: smoke ? 2 : 50, testsPerModule: 4 };
  const few = { modules: smoke ? 2 : 20, testsPerModule: 10 };
  const peer = "Import conditions, tsx";
  const uvu = await tableOf(
    "uvu tests, after one edit",
    [
      suiteRun("policybind", dialects.ownPolicy, many),
      suiteRun(peer, dialects.conditions, many),
      suiteRun("policybind, stock fakes", dialects.stockPolicies, many),
      suiteRun("policybind, cold", dialects.ownPolicy, many, clearCaches),
      suiteRun(`${peer}, cold`, dialects.conditions, many, clearCaches),
      suiteRun("esmock, tsx", dialects.esmock, many),
      suiteRun("Vitest, no isolation", dialects.vitest("--no-isolate", "--pool=threads"), many),
      suiteRun("Jest, swc", dialects.jest, many),
      suiteRun("esbuild and Node alone", dialects.bundled, many),
    ],
    repeats,
  );
  const node = await tableOf(
    "node:test tests, after one edit",
    [
      suiteRun("policybind, fakeFs", dialects.nodeTestWithFakeFs, few),
      suiteRun(`${peer}, memfs`, dialects.nodeTestWithMemfs, few),
    ],
    repeats,
  );
  const target = ({ title, entries: [ours, theirs] }, limit) => ratioTarget(title, ours, theirs, limit);
  return { tables: [uvu, node], targets: [target(uvu, 0.5), target(node, 0.35)] };
}
