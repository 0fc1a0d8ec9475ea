import { readdirSync } from "node:fs";
import { dirname, relative } from "node:path";
import ts from "typescript";
import * as assert from "uvu/assert";
import { Compiler, formatDiagnostic } from "../../src/compiler/index.js";
import { Project, tsconfig, type Files } from "../support/project.js";

export const clockFiles = {
  "bindings/clock/policy.ts": `import type { Policy } from "policybind";
    export interface Clock extends Policy { now: () => number }`,
  "bindings/clock/normal.ts": "export const now = () => Number(1);",
  "bindings/clock/mock.ts": 'export const now = () => "MOCK_MARKER".length;',
  "src/stamp.ts": `import { policy } from "policybind";
import type { Clock } from "../bindings/clock/policy.js";
export function stamp<T extends Clock>(): number { return policy<T>().now(); }`,
  "src/main.ts": 'import { stamp } from "./stamp.js"; console.log(stamp());',
};

/** An ESM project with a clock policy. It prints 1 with Normal and 11 with Mock. */
export function clockProject(files: Files = {}): Project {
  return new Project({
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig(),
    ...clockFiles,
    ...files,
  }).link();
}

export function compile(project: Project, file: string, config = "tsconfig.json") {
  return new Compiler({ project: project.path(config), typescript: ts }).compile(
    project.path(file),
    project.read(file),
  );
}

/** The file as JavaScript, on one line. */
export function javascriptOf(project: Project, file: string): string {
  const { output, diagnostics } = compile(project, file);
  assert.equal(
    diagnostics.map((one) => formatDiagnostic(one)),
    [],
  );
  const compilerOptions = {
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ESNext,
    removeComments: true,
    verbatimModuleSyntax: true,
  };
  return ts
    .transpileModule(output?.code ?? project.read(file), { compilerOptions })
    .outputText.replace(/\s+/g, " ")
    .trim();
}

/** Binds and transpiles every source, without the cost of a type check, and runs src/main.ts. */
export function runMain(project: Project, folders = ["src", "bindings"]) {
  for (const folder of folders) {
    for (const entry of readdirSync(project.path(folder), { recursive: true, withFileTypes: true })) {
      const file = relative(project.folder, `${entry.parentPath ?? dirname(entry.name)}/${entry.name}`);
      if (file.endsWith(".ts")) project.write({ [file.replace(/\.ts$/, ".js")]: javascriptOf(project, file) });
    }
  }
  return project.node("src/main.js");
}
