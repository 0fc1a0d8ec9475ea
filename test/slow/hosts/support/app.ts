import { symlinkSync, writeFileSync } from "node:fs";
import * as assert from "uvu/assert";
import { docFiles } from "../../../support/docs.js";
import { install, tarball } from "../../../support/install.js";
import { Project, succeeds, type Files, type Run } from "../../../support/project.js";

export const recipe = (heading: string) => docFiles("docs/hosts.md", heading);

/** Installs the packed package beside `packages`, once for all the projects of a test file. */
export const installed = (...packages: string[]): Project =>
  install(new Project({ "package.json": { private: true } }), tarball(), ...packages);

/** A fresh project with the documented tsconfigs. */
export function projectIn(tools: Project, files: Files = {}): Project {
  const project = new Project({ "package.json": { private: true, type: "module" }, ...recipe("Configuration") });
  symlinkSync(tools.path("node_modules"), project.path("node_modules"), "junction");
  return project.write(files);
}

/** A fresh copy of the fixture. */
export const appIn = (tools: Project, files: Files = {}): Project =>
  projectIn(tools).copy("test/slow/hosts/fixtures/app").write(files);

/** Writes in place and in one step, so that no host's watcher can see the file empty. */
export function edit(project: Project, file: string, from: string, to: string): void {
  const text = project.read(file);
  assert.ok(text.includes(from), `${file} has no ${from}`);
  writeFileSync(project.path(file), text.replace(from, () => to).padEnd(text.length), { flag: "r+" });
}

export const resultsIn = (output: string) =>
  JSON.parse([...output.matchAll(/RESULTS (\{.*\})/g)].at(-1)?.[1] ?? "null");

export function resultsOf(run: Run) {
  succeeds(run);
  return resultsIn(run.output) ?? assert.unreachable(run.output);
}

export const production = { measured: "3 from real probe, reading 1", gauge: 10, label: "meter", level: "High" };
export const mocked = { measured: "5 from 7, reading 101", gauge: 14, label: "MOCK meter", level: "High" };
export const withFakes = {
  ...mocked,
  named: "3 from real probe, reading 1",
  given: 40,
  rebound: "6 from true, reading 51",
};

/** Edits to one file each, none of them a file that uses a policy, and the results after each in turn. */
export const edits = [
  {
    what: "a forwarder's body",
    apply: (project: Project) => edit(project, "bindings/meter/normal.ts", "Math.max", "Math.min"),
    results: { ...production, measured: "2 from real probe, reading 1", gauge: 4 },
  },
  {
    what: "the policy",
    apply: (project: Project) => edit(project, "bindings/meter/policy.ts", "Labelled = Meter", "Labelled = Backup"),
    results: { ...production, measured: "2 from real probe, reading 1", gauge: 4, label: "backup" },
  },
  {
    what: "the mode",
    apply: (project: Project) => edit(project, "tsconfig.json", '"production"', '"test"'),
    results: { ...mocked, label: "MOCK backup" },
  },
];

/** Valid TypeScript, in which the policy object escapes. */
export const mistake = {
  apply: (project: Project) => edit(project, "src/measure.ts", "policy<Labelled>().label()", "`${policy<Labelled>()}`"),
  position: /measure\.ts(?::18:3[89]|\(18,39\))/,
};

/** Mends the mistake after all the edits. Its results are new, so output from before the mistake cannot pass for them. */
export const mend = {
  what: "the mistake away",
  apply: (project: Project) => edit(project, "src/measure.ts", "policy<Labelled>()}", "policy<Labelled>().label()}!"),
  results: { ...mocked, label: "MOCK backup!" },
};
