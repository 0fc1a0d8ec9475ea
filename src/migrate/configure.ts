import { existsSync, statSync } from "node:fs";
import { Compiler } from "../compiler/inspect.js";
import { Draft } from "../setup/draft.js";
import { planSetup, type FileChange } from "../setup/index.js";
import { Tsconfig } from "../setup/tsconfig.js";
import type { Diagnostic } from "../source/diagnostic.js";
import { Files } from "../source/files.js";
import { absolutePath } from "../source/paths.js";
import { loadTypeScript } from "../source/typescript.js";
import { Refusal } from "./problems.js";

export interface Setup {
  readonly configPath: string;
  readonly bindingsFolder: string;
  readonly changes: readonly FileChange[];
  readonly notes: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** All that `init` does for a project with no policybind entry. For any other, only what new bindings need. */
export function configure(project: string): Setup {
  const isFolder = statSync(project, { throwIfNoEntry: false })?.isDirectory();
  const configPath = new Files().realPath(absolutePath(isFolder ? `${project}/tsconfig.json` : project));
  const { changes, bindingsFolder, notes, diagnostics } = planSetup(configPath);
  if (diagnostics.some(({ severity }) => severity === "error")) throw new Refusal(diagnostics);
  const isNew = new Compiler({ project: configPath }).workspace.solution.root.settings === undefined;
  if (isNew) return { configPath, bindingsFolder, changes, notes, warnings: diagnostics };
  return { configPath, bindingsFolder, changes: includeBindings(configPath, bindingsFolder), notes: [], warnings: [] };
}

/** A binding that no tsconfig includes would not be built. */
function includeBindings(configPath: string, bindingsFolder: string): FileChange[] {
  const draft = new Draft(loadTypeScript());
  const testPath = configPath.replace(/\.json$/, ".test.json");
  for (const path of [configPath, testPath].filter(existsSync)) {
    const config = new Tsconfig(draft, path);
    const inherits = path === testPath && !/"(?:include|files)"\s*:/.test(draft.file(path).text);
    const hasBindings = [...config.project.fileNames].some((file) => file.startsWith(`${bindingsFolder}/`));
    if (inherits || hasBindings || config.covers(bindingsFolder)) continue;
    config.addPaths("include", [config.relative(bindingsFolder)]);
  }
  return draft.changes;
}
