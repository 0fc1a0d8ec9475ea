import { existsSync } from "node:fs";
import { compilationsOf } from "./configs/compilations.js";
import { setUpEditor } from "./configs/editor.js";
import { shieldHeirs, tsconfigsOf } from "./configs/heirs.js";
import { librariesOf, reachLibraries } from "./configs/libraries.js";
import { setUpProduction } from "./configs/production.js";
import { keepTestsReal } from "./configs/real-apis.js";
import { setUpTests } from "./configs/tests.js";
import type { Draft } from "./draft.js";
import { Program } from "./program.js";
import { addScripts } from "./scripts/additions.js";
import type { Survey } from "./survey.js";
import { setUpEslint } from "./tools/eslint.js";
import { wireTools } from "./tools/index.js";
import { reportUnbound, type UnboundScript } from "./unbound.js";
import { membersOf, workspaceOf } from "./workspace.js";

export interface SetupOptions {
  /** `migrate` is about to move code to policies. These are the names of their new folders. */
  readonly migrating?: { readonly policies: readonly string[] };
}

export interface PackageSetup {
  readonly bindingsFolder: string;
  readonly unbound: readonly UnboundScript[];
}

/** Sets up one package, whose production tsconfig is `path`. */
export function setUpPackage(draft: Draft, survey: Survey, path: string, { migrating }: SetupOptions): PackageSetup {
  const compilations = compilationsOf(draft, survey);
  const existing = tsconfigsOf(draft, survey, compilations);
  const production = setUpProduction(draft, survey, path, compilations, !!migrating);
  const { bindingsFolder } = production;
  if (draft.hasErrors) return { bindingsFolder, unbound: [] };
  const tests = setUpTests(draft, survey, production, existing, !!migrating);
  const isEdited = (one: string): boolean =>
    tests.paths.includes(one) || production.configs.some((config) => config.path === one);
  shieldHeirs(
    survey,
    existing.filter((config) => !isEdited(config.path)),
  );
  const program = new Program(draft, survey, production);
  const hasTests = survey.testFiles.length + tests.places.length > 0;
  if (migrating?.policies.length && hasTests) {
    keepTestsReal(draft, tests, migrating.policies, program.usesPolicies);
  }
  const workspace = workspaceOf(draft, survey.folder);
  const libraries =
    workspace && !existsSync(tests.path) && !migrating ? librariesOf(draft, survey, membersOf(draft, workspace)) : [];
  if (libraries.length > 0) {
    reachLibraries(draft, tests.path, libraries);
    // When a library is migrated, nothing tells this package's tests.
    if (hasTests && !program.usesPolicies) keepTestsReal(draft, tests, [], false);
  }
  // In a project that is set up, `migrate` adds nothing that its own changes do not call for.
  const isWhole = !migrating || !production.wasSetUp;
  if (isWhole) setUpEditor(draft, survey, production, tests);
  if (!survey.manifest.exists && survey.scripts.names.length === 0) {
    draft.notes.push("There is no package.json, so no scripts were added.");
    return { bindingsFolder, unbound: [] };
  }

  const wiring = { draft, survey, production, tests, program };
  const wired = wireTools(wiring);
  if (isWhole && existsSync(survey.manifest.path)) {
    const isRoot =
      membersOf(draft, survey.folder).length > 0 && production.members.every(({ folder }) => folder !== survey.folder);
    addScripts(wiring, wired, isRoot || workspace !== undefined);
    setUpEslint(wiring);
  }
  return { bindingsFolder, unbound: reportUnbound(wiring, wired, !!migrating || program.usesPolicies) };
}
