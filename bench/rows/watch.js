import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import * as dialects from "../projects/dialects.js";
import { suite } from "../projects/suite.js";
import { startNode } from "../support/process.js";
import { Project, range } from "../support/project.js";
import { median } from "../support/race.js";
import { ratioTarget } from "../support/report.js";
import { editOneModule } from "../support/suites.js";

/** A watcher, and a way to wait for its next count of passed tests. */
function startWatching(name, dialect, args, modules) {
  const project = new Project(suite(dialect, modules, 4), dialect.packages);
  const child = startNode(project, args);
  let output = "";
  let onOutput = () => {};
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => ((output += text), onOutput()));
  const closed = once(child, "close");
  async function result() {
    output = "";
    const passed = new Promise((resolve) => (onOutput = () => dialect.passed.test(output) && resolve(true)));
    if ((await Promise.race([passed, closed, sleep(120_000, false, { ref: false })])) !== true) {
      throw new Error(`${name} gave no result:\n${output}`);
    }
  }
  return { name, project, result, samples: [], stop: () => (child.kill(), closed) };
}

export async function measure({ repeats = 9, smoke }) {
  const modules = smoke ? 2 : 50;
  const tools = [
    ["policybind test --watch", dialects.ownPolicy, [...dialects.ownPolicy.args, "--watch"]],
    ["vitest --watch", dialects.vitest(), ["node_modules/vitest/vitest.mjs", "--watch", "--reporter=dot"]],
  ];
  const watchers = [];
  try {
    for (const tool of tools) {
      watchers.push(startWatching(...tool, modules));
      await watchers.at(-1).result();
    }
    for (const { project, result, samples } of range(repeats).flatMap(() => watchers)) {
      // Both come to rest first, as they would while someone types.
      await sleep(1500);
      const started = performance.now();
      editOneModule(project);
      await result();
      samples.push(performance.now() - started);
    }
  } finally {
    await Promise.all(watchers.map(({ stop }) => stop()));
  }
  const [ours, peer] = watchers.map(({ name, samples }) => ({ name, samples, value: median(samples) }));
  const title = "From saving a file to the result";
  return {
    tables: [{ title, unit: "ms", baseline: peer, entries: [ours, peer] }],
    targets: [ratioTarget(title, ours, peer, 0.25)],
  };
}
