import assert from "node:assert/strict";
import { hotLoop, styles } from "../projects/hot-loop.js";
import { bundleFile, esbuildBuild, policybindBuild } from "../support/bundlers.js";
import { runNode } from "../support/process.js";
import { Project } from "../support/project.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";

const direct = "Direct calls";

async function bundleAll(implementations) {
  const projects = new Map();
  for (const [name, { packages = [] }] of Object.entries(styles)) {
    const project = new Project(hotLoop(name, implementations), [...packages, "esbuild"]);
    // `module` first, so that a peer that ships both forms can be shaken.
    const peerBuild = esbuildBuild({ minify: true, mainFields: ["module", "main"] });
    await runNode(project, name === "policybind" ? policybindBuild("--minify") : peerBuild);
    projects.set(name, project);
  }
  return projects;
}

/** Runs every bundle for so many rounds of its loop. All must get the result that direct calls get. */
async function raceBundles(projects, rounds, repeats, read) {
  const args = [bundleFile, String(rounds)];
  const { result } = JSON.parse((await runNode(projects.get(direct), args)).output);
  const check = (output) => assert.equal(JSON.parse(output).result, result);
  return race(
    [...projects].map(([name, project]) => ({ name, project, args, check, read })),
    repeats,
  );
}

const inMilliseconds = ({ name, value, samples }) => ({
  name,
  value: value * 1000,
  samples: samples.map((seconds) => seconds * 1000),
});

export async function measure({ repeats = 11, smoke }) {
  const row = { tables: [], targets: [] };
  for (const [implementations, label] of [
    [1, "one implementation"],
    [6, "six implementations"],
  ]) {
    const projects = await bundleAll(implementations);
    const sizes = [...projects].map(([name, project]) => ({
      name,
      value: Buffer.byteLength(project.read(bundleFile)),
    }));
    // A start is short and noisy, so it gets more runs.
    const starts = [...(await raceBundles(projects, 0, repeats * 3)).values()].map(inMilliseconds);
    const perCall = (output) => JSON.parse(output).nanoseconds;
    const calls = [...(await raceBundles(projects, smoke ? 24 : 480, repeats, perCall)).values()];

    for (const [what, unit, entries] of [
      ["Minified size", "B", sizes],
      ["Start-up", "ms", starts],
      ["Time per call", "ns", calls],
    ]) {
      const title = `${what}, ${label}`;
      const [baseline, ours] = [direct, "policybind"].map((name) => entries.find((entry) => entry.name === name));
      row.tables.push({ title, unit, baseline, entries });
      if (unit !== "B") row.targets.push(ratioTarget(title, ours, baseline, 1.03));
      else if (implementations === 1) {
        row.targets.push({ name: `Bytes added, ${label}`, value: ours.value - baseline.value, limit: 0, unit });
      }
    }
  }
  return row;
}
