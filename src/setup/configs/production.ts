import { existsSync } from "node:fs";
import { createDiagnostic } from "../../source/diagnostic.js";
import { isTestFile } from "../../source/test-files.js";
import { catalogue } from "../catalogue.js";
import type { Draft } from "../draft.js";
import { isWithin } from "../layout.js";
import type { Survey } from "../survey.js";
import { bindingsFolderOf, mockPatterns } from "./bindings-folder.js";
import type { Compilation } from "./compilations.js";
import { createProduction, testExclusions } from "./fresh.js";
import { Tsconfig } from "./tsconfig.js";

/** What the rest of the set-up needs to know of the production configuration. All is as it was before the edits. */
export interface Production {
  readonly root: Tsconfig;
  /** The root, or its references, where they hold the program. */
  readonly members: readonly Tsconfig[];
  /** The members, and each other tsconfig by which a script compiles the program. */
  readonly configs: readonly Tsconfig[];
  readonly compilations: readonly Compilation[];
  readonly bindingsFolder: string;
  /** The root had an entry already. */
  readonly wasSetUp: boolean;
}

/** The projects under `root` that hold the program, as opposed to its tests or its tools' configuration. */
function membersOf(root: Tsconfig): Tsconfig[] {
  const all = root.withReferences(root.folder).map((config) => config.validated());
  const members = all.filter((one) => (one === root ? !root.isSolution : one.programFiles(root.folder).length > 0));
  return (members.length > 0 ? members : all.slice(-1)).toSorted(
    (a, b) => Number(b.folder === root.folder) - Number(a.folder === root.folder),
  );
}

/** A script's tsconfig keeps each file that it has. Where it is emitted, only tests yet to be written are kept out. */
function testsToExclude(draft: Draft, survey: Survey, config: Tsconfig, isEmitted: boolean): string[] {
  const isIdle = survey.scripts.steps.every(({ tool }) => /^(?:echo|exit|policybind)$/.test(tool));
  const paths = config.files.map((file) => config.relative(file));
  const hasTestFolder = config.covers(`${config.folder}/test`);
  if (isIdle) {
    const vitest = survey.declares("vitest") && config.covers(survey.folder) ? ["vitest.config.*"] : [];
    return [...(hasTestFolder ? ["test"] : []), ...vitest, ...testExclusions(paths)];
  }
  if (!isEmitted) return [];
  const tests = config.testFiles(survey.folder);
  if (tests.length === 0) return [...(hasTestFolder ? ["test"] : []), "**/*.test.*"];
  const suffix = `.fake.${tests.some((file) => file.includes(".spec.")) ? "spec" : "test"}`;
  if (tests.some((file) => file.includes(`${suffix}.`))) return [];
  draft.notes.push(
    `${survey.relative(config.path)} compiles the tests for production, where a fake is an error. ` +
      `Name a test that hands in a fake *${suffix}.ts, which it leaves out.`,
  );
  return [`**/*${suffix}.*`];
}

export function setUpProduction(
  draft: Draft,
  survey: Survey,
  path: string,
  compilations: readonly Compilation[],
  isMigrating: boolean,
): Production {
  const isNew = !existsSync(path);
  if (isNew) createProduction(draft, survey, path);
  const root = new Tsconfig(draft, path);
  const members = membersOf(root);
  const emitted = new Map(compilations.flatMap(({ emitted }) => emitted.map((one) => [one.path, one] as const)));
  const sharing = (a: Tsconfig, b: Tsconfig): boolean =>
    a.programFiles(survey.folder).some((file) => b.files.includes(file));
  const builds = [...emitted.values()].filter(
    (one) =>
      isWithin(survey.folder, one.path) &&
      !isTestConfig(survey, one) &&
      one.programFiles(survey.folder).length > 0 &&
      !members.some((member) => member.path === one.path),
  );
  const folderFor = (config: Tsconfig): string => {
    const member = members.includes(config) ? config : (members.find((one) => sharing(one, config)) ?? config);
    const others = [...(emitted.has(member.path) ? [member] : []), ...builds.filter((one) => sharing(one, member))];
    return bindingsFolderOf(survey, member, others);
  };
  const configs = [...members, ...builds];
  const wasSetUp = !isNew && members.some(({ project }) => project.settings !== undefined);
  const production = { root, members, configs, compilations, bindingsFolder: folderFor(members[0]!), wasSetUp };

  for (const { project } of members.filter(({ project }) => project.settings?.mode === "test")) {
    const details = { expected: "production", actual: "test" };
    draft.diagnostics.push(createDiagnostic(catalogue.wrongMode, project.locate("mode"), details));
  }
  if (draft.hasErrors) return production;
  for (const before of configs) {
    // It may have inherited from an edit of this loop.
    const config = before.reread();
    const folder = folderFor(before);
    const isEmitted = emitted.has(config.path);
    // What is included and excluded beside an entry is the user's choice, until there are new bindings to build.
    if (config.entryKeys && !isMigrating) continue;
    const isFirst = before.project.settings === undefined;
    if (!config.project.settings) config.addEntry("production");
    const hasBindings = config.files.some((file) => isWithin(folder, file));
    if (!hasBindings && !config.covers(folder)) config.addPaths("include", [config.relative(folder)]);
    const tests = isFirst ? testsToExclude(draft, survey, before, isEmitted) : [];
    const hasMocks = config.files.some((file) => isWithin(folder, file) && /\/mock\.\w+$/.test(file));
    const mocks = isFirst || (!hasMocks && (isEmitted || !before.entryKeys)) ? mockPatterns(config, folder) : [];
    if (tests.length + mocks.length > 0) keepOwnOutputOut(before, config);
    config.reread().addPaths("exclude", [...tests, ...mocks]);
  }
  return production;
}

/** An `exclude` that is newly inherited names the output of the other tsconfig. */
function keepOwnOutputOut(before: Tsconfig, config: Tsconfig): void {
  if (config.list("exclude") && !before.list("exclude")) config.addPaths("exclude", before.exclude);
}

/** One that is there to compile tests, going by its name. */
export function isTestConfig(survey: Survey, { path, project }: Tsconfig): boolean {
  const name = survey.relative(path);
  return project.settings?.mode === "test" || isTestFile(name) || /[.-](?:tests?|specs?)\.json$/.test(name);
}
