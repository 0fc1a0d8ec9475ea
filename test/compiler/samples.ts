import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, root, succeeds, tsconfig, type Run } from "../support/project.js";

const samples = "test/compiler/fixtures/samples";
const linked = { store: ["normal", "memory"], log: ["normal", "quiet"] };

/** Each sample is a program that asserts what it should see. Those in "both" and "linked" see the same in either mode. */
const builds = [
  { name: "production", entry: {}, groups: ["both"] },
  { name: "production, several linked", entry: { select: linked }, groups: ["both", "linked"] },
  { name: "test, Normal selected", entry: { mode: "test", binding: "normal" }, groups: ["both", "linked"] },
  { name: "test", entry: { mode: "test" }, groups: ["test"] },
];

export interface Toolchain {
  name: string;
  /** Gives a project that can import policybind. */
  createProject(): Project;
  tspc(project: Project, ...args: string[]): Run;
  node(project: Project, ...args: string[]): Run;
}

export function testSamples(toolchain: Toolchain, type: "module" | "commonjs"): void {
  for (const { name, entry, groups } of builds) {
    let project: Project;
    const title = `${toolchain.name}, ${type}, ${name}`;

    test(`${title}: builds`, () => {
      project = toolchain.createProject().copy(samples);
      const options = { jsx: "react", sourceMap: true };
      project.write({
        "package.json": { type },
        "tsconfig.json": tsconfig(entry, options, { include: ["bindings", ...groups] }),
      });
      succeeds(toolchain.tspc(project));
    });

    for (const sample of groups.flatMap((group) =>
      readdirSync(join(root, samples, group)).map((one) => `${group}/${one}`),
    )) {
      if (sample.endsWith("/shared")) continue;
      test(`${title}: ${sample}`, () => {
        assert.ok(existsSync(project.path(`out/${sample}/main.js`)), "It was not built.");
        succeeds(toolchain.node(project, "--enable-source-maps", `out/${sample}/main.js`));
      });
    }
  }
}

export const checkoutToolchain: Toolchain = {
  name: "the checkout's TypeScript",
  createProject: () => new Project().link(),
  tspc: (project, ...args) => project.tspc(...args),
  node: (project, ...args) => project.node(...args),
};
