import { check } from "../../src/check/index.js";
import { Project, tsconfig, type Files } from "../support/project.js";
import * as assert from "uvu/assert";
import { formatDiagnostic } from "../../src/compiler/index.js";

const declarations = new Map();

export const projectOf = (files: Files) =>
  new Project({ "package.json": { type: "module" }, "tsconfig.json": tsconfig(), ...files }).link();

/** Checks a project in which each line that should get a diagnostic ends in `//! PB5101`, with one code for each. */
export function checked(files: Files, ...configs: string[]) {
  const project = projectOf(files);
  const paths = (configs.length > 0 ? configs : ["tsconfig.json"]).map((config) => project.path(config));
  const report = check(paths, { declarations });
  const under = (prefix: string) => report.diagnostics.filter(({ file }) => file.startsWith(project.path(prefix)));
  const textOf = (prefix: string) =>
    under(prefix)
      .map((one) => formatDiagnostic(one, project.folder))
      .join("\n");
  return {
    report,
    textOf,
    /** Asserts that the files under `prefix` got the diagnostics that they are marked with, and no others. */
    assertMarks(prefix = "") {
      const marked = Object.entries(files).filter(([path]) => path.startsWith(prefix));
      const expected = marked.flatMap(([path, text]) =>
        String(text)
          .split("\n")
          .flatMap((line, at) =>
            (/\/\/! (.*)/.exec(line)?.[1].split(" ") ?? []).map((code) => `${path}:${at + 1} ${code}`),
          ),
      );
      const actual = under(prefix).map(
        ({ file, line, code }) => `${file.slice(project.folder.length + 1)}:${line} ${code}`,
      );
      assert.equal(actual.sort(), expected.sort(), textOf(prefix));
    },
  };
}

export const clock: Files = {
  "bindings/clock/policy.ts": `import type { Policy } from "policybind";
    export interface Clock extends Policy { now: () => number; today: () => Date }`,
  "bindings/clock/normal.ts": `export const now = () => Date.now();
    export const today = () => new Date();`,
};
