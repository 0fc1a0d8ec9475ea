import { bindingNames, findBinding, mayBeGuard } from "./analyse/bindings.js";
import { Context } from "./analyse/context.js";
import { policiesIn, type Policy } from "./analyse/policies.js";
import type { Project } from "./config/project.js";
import { catalogue } from "./catalogue.js";
import { createDiagnostic, suggestSpelling, type Diagnostic } from "../source/diagnostic.js";
import type { Trail } from "../source/files.js";
import { specifierOf } from "../source/imports.js";
import type { Module } from "../source/module.js";
import type { Workspace } from "./workspace.js";
import { folderOf, nameOf } from "../source/paths.js";

const stockPolicies = ["clock", "fetch", "fs", "net", "process", "random"];

/** Every policy that the solution declares or imports from a package, those in folders named `likely` first. */
function* policiesInReach(context: Context, likely: string): Generator<Policy> {
  const { ts, workspace, trail } = context;
  const paths = workspace.solution.projects.flatMap(({ fileNames }) => [...fileNames]);
  for (const path of paths) if (nameOf(folderOf(path)) === likely) yield* policiesIn(context, path);
  for (const name of stockPolicies.includes(likely) ? [likely] : stockPolicies) {
    const path = workspace.resolve(`policybind/${name}`, workspace.solution.root.configPath, trail, true);
    if (path) yield* policiesIn(context, path);
  }
  const reached = new Set(paths);
  for (const path of reached) {
    yield* policiesIn(context, path);
    const module: Module | undefined = context.load(path);
    for (const statement of module?.source.statements ?? []) {
      const specifier = specifierOf(ts, statement);
      const next = specifier === undefined ? undefined : workspace.resolve(specifier, path, trail);
      if (next && context.mayHaveTemplates(next)) reached.add(next);
    }
  }
}

/** Checks that `select` names real policies and bindings. A misspelt policy concerns no file, so no file would report it. */
export function checkSelection(workspace: Workspace, project: Project, trail: Trail): Diagnostic[] {
  const context = new Context(workspace, `${project.configPath}.ts`, "");
  const diagnostics: Diagnostic[] = [];
  for (const [folder, names] of project.settings?.select ?? []) {
    const others = new Set<string>();
    let policy: Policy | undefined;
    for (const candidate of policiesInReach(context, folder)) {
      others.add(candidate.folderName);
      if (candidate.folderName !== folder) continue;
      policy = candidate;
      break;
    }
    const position = project.locate("select", folder);
    if (!policy) {
      diagnostics.push(
        createDiagnostic(catalogue.unknownPolicy, position, {
          name: folder,
          suggestion: suggestSpelling(folder, [...others]),
        }),
      );
      continue;
    }
    for (const name of names.filter((one) => !findBinding(context, policy, one) && !mayBeGuard(context, one))) {
      const suggestion = suggestSpelling(name, bindingNames(context, policy));
      diagnostics.push(createDiagnostic(catalogue.unknownBinding, position, { policy: folder, name, suggestion }));
    }
  }
  trail.add(context.trail);
  return diagnostics;
}
