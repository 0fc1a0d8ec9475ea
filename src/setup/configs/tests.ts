import { existsSync } from "node:fs";
import { posix } from "node:path";
import { createDiagnostic } from "../../source/diagnostic.js";
import { isTypeScript, relativePath } from "../../source/paths.js";
import { isTestFile } from "../../source/test-files.js";
import { catalogue } from "../catalogue.js";
import type { Draft } from "../draft.js";
import { JsonFile } from "../edit/json-file.js";
import { isWithin } from "../layout.js";
import type { Survey } from "../survey.js";
import { isTestConfig, type Production } from "./production.js";
import { entryFor, Tsconfig } from "./tsconfig.js";

export interface Tests {
  readonly path: string;
  /** It, and each other tsconfig by which a script makes a test build. */
  readonly paths: readonly string[];
  /** The top-level folders and files in which there are TypeScript tests today, as absolute paths. */
  readonly places: readonly string[];
}

const outDir = "test-build";
const hidesTests = (pattern: string): boolean => isTestFile(pattern) || /\bmock\.\w+$|spec\.\w+$/.test(pattern);

function placesOfTests(survey: Survey, { root, configs }: Production): string[] {
  const outputs = configs.flatMap((config) => config.outputFolders);
  const inReferences = configs.flatMap((config) => config.testFiles(root.folder));
  const files = [...survey.testFiles, ...inReferences].filter(
    (file) => isTypeScript(file) && isWithin(root.folder, file) && !outputs.some((one) => isWithin(one, file)),
  );
  return [...new Set(files.map((file) => `${root.folder}/${root.relative(file).split("/")[0]}`))].sort();
}

function create(draft: Draft, survey: Survey, production: Production, { path, places }: Tests): void {
  const { folder } = production.root;
  const relative = (to: string): string => posix.relative(folder, to);
  const base = production.members[0]!;
  const { options } = base;
  // The main project's files are inherited where it stands in this folder. Others stay references.
  const own = base.folder === folder ? base : undefined;
  const folders = [...(own ? [production.bindingsFolder] : []), `${folder}/test`, ...places];
  const members = production.members.map((one) => one.path);
  const references = [...new Set(own ? [...own.references, ...members.slice(1)] : members)];
  // Tests beside a referenced project's sources are named by pattern, so that its sources stay its own.
  const patternFor = (place: string): string[] =>
    references.some((one) => isWithin(place, one))
      ? [`${relative(place)}/**/*.test.*`, `${relative(place)}/**/*.spec.*`]
      : [relative(place)];
  // From TypeScript 6, no `types` means none.
  const types = options.types ?? ((survey.versionOf("typescript")?.major ?? 6) < 6 ? undefined : []);
  const lacksNode = types && !types.includes("node") && survey.isInstalled("@types/node");
  const canSeal = !survey.scripts.steps.some(
    (step) =>
      (/^(?:bun|deno)$/.test(step.tool) && step.args[0] === "test") ||
      (/^tsp?c$/.test(step.tool) && !step.has("--noEmit") && step.args.some((arg) => step.resolve(arg) === path)),
  );

  const json = new JsonFile(draft, path);
  json.set([], {
    extends: relativePath(folder, base.path),
    compilerOptions: {
      composite: options.composite ? false : undefined,
      types: lacksNode ? [...types, "node"] : undefined,
      rootDir: options.rootDir !== undefined && isWithin(options.rootDir, folder) ? undefined : ".",
      // Test output must never land on top of production's.
      outDir,
      declarationDir: options.declarationDir && outDir,
      tsBuildInfoFile: options.tsBuildInfoFile && `${outDir}/test.tsbuildinfo`,
      sourceMap: options.sourceMap || options.inlineSourceMap ? undefined : true,
      plugins: [...base.otherPlugins, { ...entryFor("test"), sealed: canSeal || undefined }],
    },
    files: !own && base.list("files") ? [] : undefined,
    include: [...new Set([...(own?.include ?? []), ...folders.filter((one) => !own?.covers(one)).flatMap(patternFor)])],
    exclude: [
      ...(own?.exclude ?? []).filter((pattern) => !hidesTests(pattern)),
      ...(own?.covers(folder) ? [outDir] : []),
    ],
    references: references.length > 0 ? references.map((one) => ({ path: relativePath(folder, one) })) : undefined,
  });
  json.note("the test configuration");
}

/** `before` is the tsconfig as it was on disk. One that a script compiles keeps its files and its root. */
function update(draft: Draft, production: Production, before: Tsconfig, isMigrating: boolean): void {
  const config = before.reread();
  const { json, project } = config;
  const isReady = project.settings?.mode === "test";
  if (draft.hasErrors || (isReady && !isMigrating)) return;
  if (!isReady && config.entryKeys) {
    const details = { expected: "test", actual: "production" };
    return void draft.diagnostics.push(createDiagnostic(catalogue.wrongMode, project.locate("mode"), details));
  }
  const isFree =
    !isReady && !production.compilations.some(({ configs }) => configs.some(({ path }) => path === config.path));
  if (!isReady) config.addEntry("test");
  const missing = [production.bindingsFolder, ...(isFree ? [`${config.folder}/test`] : [])].filter(
    (folder) => !config.covers(folder) && !(isReady && config.files.some((file) => isWithin(folder, file))),
  );
  config.addPaths(
    "include",
    missing.map((folder) => config.relative(folder)),
  );
  const { rootDir } = config.options;
  if (isFree && rootDir && !isWithin(rootDir, config.folder) && !json.get("compilerOptions", "rootDir")) {
    json.set(["compilerOptions", "rootDir"], ".");
    json.note("has its own rootDir, which holds the tests");
  }
  const exclude = before.exclude.filter((pattern) => !isFree || !hidesTests(pattern));
  if (json.get("exclude") === undefined && String(exclude) !== String(config.exclude)) {
    json.set(["exclude"], exclude);
    json.note("has its own exclude, since production's leaves out the mocks");
  }
}

/** `existing` has the package's tsconfigs as they were on disk. */
export function setUpTests(
  draft: Draft,
  survey: Survey,
  production: Production,
  existing: readonly Tsconfig[],
  isMigrating: boolean,
): Tests {
  const path = `${production.root.folder}/tsconfig.test.json`;
  const outputs = production.configs.flatMap((config) => config.outputFolders);
  // A test build must have an output folder to itself, and a project cannot reference one of another mode.
  const others = production.compilations
    .flatMap(({ emitted }) => emitted)
    .filter((one) => isTestConfig(survey, one) && one.references.length === 0)
    .filter(({ options: { outDir } }) => outDir !== undefined && !outputs.includes(outDir));
  const tests = {
    path,
    paths: [...new Set([path, ...others.map((one) => one.path)])],
    places: placesOfTests(survey, production),
  };
  for (const one of tests.paths) {
    if (!existsSync(one)) {
      if (!isMigrating || !production.wasSetUp) create(draft, survey, production, tests);
    } else {
      const before = existing.find((config) => config.path === one) ?? new Tsconfig(draft, one);
      update(draft, production, before.validated(), isMigrating);
    }
  }
  return tests;
}
