import { existsSync, statSync } from "node:fs";
import { posix } from "node:path";
import { createDiagnostic, positionIn, tidyDiagnostics, type Diagnostic } from "../source/diagnostic.js";
import { findUp } from "../source/find-up.js";
import { absolutePath, folderOf, nameOf } from "../source/paths.js";
import { loadTypeScript } from "../source/typescript.js";
import { catalogue } from "./catalogue.js";
import { Draft, type FileChange } from "./draft.js";
import { setUpProduction, type Production } from "./production.js";
import { Scripts } from "./scripts.js";
import { surveyProject, type Survey } from "./survey.js";
import { setUpTests, type Tests } from "./tests.js";
import { setUpBundlers, setUpJest } from "./tools.js";
import { testPattern } from "./tsconfig.js";

export type { FileChange } from "./draft.js";

export const isTestFile = (relativePath: string): boolean => testPattern.test(relativePath);

/** A script that would ship or run code in which `policy()` is not bound. */
export interface UnboundScript {
  readonly script: string;
  readonly effect: "ships" | "runs";
  /** `policybind check --built` follows it, so it fails. */
  readonly isGuarded: boolean;
  readonly diagnostic: Diagnostic;
}

export interface SetupOptions {
  /** `migrate` is about to move code to policies. These are the names of their new folders. */
  readonly migrating?: { readonly policies: readonly string[] };
}

export interface SetupPlan {
  readonly unbound: readonly UnboundScript[];
  /** Packages that the scripts need and that are not installed yet. */
  readonly needsInstall: readonly string[];
  /** None if all is set up, or if there is an error. */
  readonly changes: readonly FileChange[];
  /** Where new policies go. */
  readonly bindingsFolder: string;
  /** What is left for the user to do. */
  readonly notes: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

function setUpPackage(draft: Draft, survey: Survey, production: Production, tests: Tests): void {
  const names = {
    production: posix.relative(survey.folder, production.path),
    test: posix.relative(survey.folder, tests.path),
  };
  const hasBundler = setUpBundlers(draft, survey, names);
  if (survey.runner === "jest") setUpJest(draft, survey, names);
  const scripts = new Scripts(draft, survey, names);
  scripts.addBuild(production, hasBundler);
  scripts.addTest(tests);
  scripts.addCheck();
  if (draft.changes.length > 0) scripts.noteRunners();
  if (!survey.isInstalled("policybind")) draft.notes.push("Install policybind here as a development dependency.");
}

/** Works out what `policybind init` changes, and writes nothing. `project` is the production tsconfig, which may be new. */
export function planSetup(project: string, _options: SetupOptions = {}): SetupPlan {
  const given = absolutePath(project);
  const path = existsSync(given) && statSync(given).isDirectory() ? `${given}/tsconfig.json` : given;
  const draft = new Draft(loadTypeScript());
  const home = folderOf(path);
  const manifestPath = existsSync(path) ? findUp("package.json", home) : undefined;
  const survey = surveyProject(draft, manifestPath ? folderOf(manifestPath) : home);
  if (!existsSync(path) && !survey.manifest.exists) {
    draft.diagnostics.push(createDiagnostic(catalogue.noProject, positionIn(path, "", 0), { config: nameOf(path) }));
  }

  const production = draft.hasErrors ? undefined : setUpProduction(draft, survey, path);
  if (production && !draft.hasErrors) {
    const tests = setUpTests(draft, production);
    if (survey.manifest.exists) setUpPackage(draft, survey, production, tests);
    else draft.notes.push("There is no package.json, so no scripts were added.");
  }
  return {
    unbound: [],
    needsInstall: [],
    changes: draft.hasErrors ? [] : draft.changes,
    bindingsFolder: production?.bindingsFolder ?? `${home}/bindings`,
    notes: draft.hasErrors ? [] : draft.notes,
    diagnostics: tidyDiagnostics(draft.diagnostics),
  };
}

export const unboundScripts = (project: string): readonly UnboundScript[] => planSetup(project).unbound;
