import { existsSync, statSync } from "node:fs";
import { createDiagnostic, positionIn, tidyDiagnostics, type Diagnostic } from "../source/diagnostic.js";
import { findUp } from "../source/find-up.js";
import { absolutePath, folderOf, nameOf } from "../source/paths.js";
import { loadTypeScript } from "../source/typescript.js";
import { catalogue } from "./catalogue.js";
import { Tsconfig } from "./configs/tsconfig.js";
import { Draft, type FileChange } from "./draft.js";
import { isWithin } from "./layout.js";
import { setUpPackage, type PackageSetup, type SetupOptions } from "./package.js";
import { surveyPackage, type Survey } from "./survey.js";
import type { UnboundScript } from "./unbound.js";
import { membersOf } from "./workspace.js";

export { isTestFile } from "../source/test-files.js";
export type { FileChange, SetupOptions, UnboundScript };

export interface SetupPlan {
  /** None if all is set up, or if there is an error. */
  readonly changes: readonly FileChange[];
  /** The folder of package.json. */
  readonly folder: string;
  /** Where new policies go. */
  readonly bindingsFolder: string;
  /** The same, for each package that was set up. */
  readonly bindingsFolders: readonly string[];
  /** Their diagnostics are also among `diagnostics`. */
  readonly unbound: readonly UnboundScript[];
  /** Packages that the scripts need and that are not installed yet. */
  readonly needsInstall: readonly string[];
  /** What is left for the user to do. */
  readonly notes: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** At the root of a workspace that has no program of its own, every package is set up. */
function setUpPackages(draft: Draft, survey: Survey, path: string, options: SetupOptions): PackageSetup[] {
  const members = membersOf(draft, survey.folder).filter((folder) => existsSync(`${folder}/tsconfig.json`));
  if (members.length === 0 || options.migrating) return [setUpPackage(draft, survey, path, options)];
  const root = existsSync(path) ? new Tsconfig(draft, path) : undefined;
  if (root?.programFiles(survey.folder).some((file) => !members.some((member) => isWithin(member, file)))) {
    draft.notes.push("Run `policybind init` in each package of the workspace that compiles these sources, too.");
    return [setUpPackage(draft, survey, path, options)];
  }
  const setups = members.map((folder) =>
    setUpPackage(draft, surveyPackage(draft, folder), `${folder}/tsconfig.json`, options),
  );
  const hasWork = root?.isSolution || survey.runs("tsc", "tspc", "vitest", "jest", "mocha", "tsx", "ts-node");
  if (!hasWork) return setups;
  return [...setups, { ...setUpPackage(draft, survey, path, options), bindingsFolder: setups[0]!.bindingsFolder }];
}

/** Works out what `policybind init` changes, and writes nothing. `project` is the production tsconfig, which may be new. */
export function planSetup(project: string, options: SetupOptions = {}): SetupPlan {
  const given = absolutePath(project);
  const path = existsSync(given) && statSync(given).isDirectory() ? `${given}/tsconfig.json` : given;
  const draft = new Draft(loadTypeScript());
  const home = folderOf(path);
  const manifestPath = existsSync(path) ? findUp("package.json", home) : undefined;
  const survey = surveyPackage(draft, manifestPath ? folderOf(manifestPath) : home);
  if (!existsSync(path) && !survey.manifest.exists) {
    draft.diagnostics.push(createDiagnostic(catalogue.noProject, positionIn(path, "", 0), { config: nameOf(path) }));
  }

  const setups = draft.hasErrors ? [] : setUpPackages(draft, survey, path, options);
  const needsInstall = [...draft.needsInstall];
  if (needsInstall.length > 0) {
    draft.notes.push(
      `Run \`npm install\`, or your package manager's equivalent, to get ${needsInstall.join(" and ")}.`,
    );
  }
  if (survey.manifest.exists && !survey.isInstalled("policybind")) {
    draft.notes.push("Install policybind here as a development dependency.");
  }
  return {
    changes: draft.hasErrors ? [] : draft.changes,
    folder: survey.folder,
    bindingsFolder: setups[0]?.bindingsFolder ?? `${home}/bindings`,
    bindingsFolders: [...new Set(setups.map(({ bindingsFolder }) => bindingsFolder))],
    unbound: setups.flatMap(({ unbound }) => unbound),
    needsInstall,
    notes: draft.hasErrors ? [] : [...new Set(draft.notes)],
    diagnostics: tidyDiagnostics(draft.diagnostics),
  };
}

/** The scripts that ship or run unbound code even after `init`. */
export const unboundScripts = (project: string): readonly UnboundScript[] => planSetup(project).unbound;
