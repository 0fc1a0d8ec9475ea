import assert from "node:assert/strict";
import { tenCalls } from "../projects/ten-calls.js";
import { runNode } from "../support/process.js";
import { Project } from "../support/project.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";

const ways = {
  real: "Sweep of errors, on a real temporary folder",
  bare: "A plain loop, on a real temporary folder",
  fake: "Sweep of errors, on a fakeSystem",
  orders: "Sweep of orders, on a fakeSystem",
};

/** A long sweep prints what it covered, too. */
const resultOf = (output) => JSON.parse(/^\{.*/m.exec(output)[0]);

export async function measure({ repeats = 5, smoke }) {
  const project = new Project(tenCalls, ["policybind"]);
  const runs = smoke ? 20 : 2000;
  const check = (output) => assert.ok(resultOf(output).runs >= runs);
  // A run takes less than a millisecond, so the figure is for a thousand.
  const read = (output) => resultOf(output).milliseconds * 1000;
  const times = await race(
    Object.entries(ways).map(([way, name]) => ({ name, project, args: ["main.js", way, String(runs)], check, read })),
    repeats,
  );
  const [real, bare, fake, orders] = times.values();

  const longRuns = smoke ? 100 : 100_000;
  const { heaps } = resultOf((await runNode(project, ["--expose-gc", "main.js", "orders", String(longRuns)])).output);
  const [early, late] = [
    { name: "After a tenth of the runs", value: heaps[0] },
    { name: "After all of them", value: heaps.at(-1) },
  ];
  const heapTitle = `Heap in one sweep of ${longRuns.toLocaleString("en-US")} runs`;
  return {
    tables: [
      { title: "1,000 runs of a ten-call program", unit: "ms", baseline: real, entries: [real, bare, fake, orders] },
      { title: heapTitle, unit: "MB", baseline: early, entries: [early, late] },
    ],
    targets: [
      ratioTarget("Time of a sweep of errors, fake to real", fake, real, 0.5),
      ratioTarget("Time of a whole run, fake in a sweep to real in a plain loop", orders, bare, 0.5),
      ratioTarget(heapTitle, late, early, 1.1),
    ],
  };
}
