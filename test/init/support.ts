import * as assert from "uvu/assert";
import { Compiler } from "../../src/compiler/index.js";
import { planSetup } from "../../src/setup/index.js";
import { writeChanges } from "../../src/setup/write.js";
import { Project, type Files } from "../support/project.js";

export const entry = (mode: string) => ({ transform: "policybind/transform", transformProgram: true, mode });

/** Sets a project up, and asserts that doing it again changes nothing. */
export function init(files: Files, config = "tsconfig.json") {
  const project = new Project({ "package.json": { type: "module" }, ...files });
  const plan = planSetup(project.path(config));
  assert.is(writeChanges(plan.changes), undefined);
  assert.equal(planSetup(project.path(config)).changes, []);
  const configuration = (name: string) => new Compiler({ project: project.path(name) }).configuration;
  return {
    project,
    plan,
    configuration,
    codes: plan.diagnostics.map(({ code }) => code),
    json: (file: string) => JSON.parse(project.read(file)),
    /** The files that a tsconfig names. */
    filesOf: (name: string) =>
      [...configuration(name).projects[0].fileNames].map((path) => path.slice(project.folder.length + 1)).sort(),
  };
}

export const empty = (...paths: string[]): Files => Object.fromEntries(paths.map((path) => [path, "export {};\n"]));
