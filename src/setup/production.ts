import { existsSync } from "node:fs";
import { posix } from "node:path";
import { createDiagnostic } from "../source/diagnostic.js";
import { folderOf, isDeclarationFile } from "../source/paths.js";
import { catalogue } from "./catalogue.js";
import type { Draft } from "./draft.js";
import { JsonFile } from "./json-file.js";
import type { Survey } from "./survey.js";
import { entryFor, isWithin, testPattern, Tsconfig } from "./tsconfig.js";

/** What the rest of the set-up needs to know of the production configuration. */
export interface Production {
  readonly path: string;
  /** The tsconfigs that hold the program. None if the configuration is new. */
  readonly members: readonly Tsconfig[];
  readonly root: Tsconfig | undefined;
  readonly bindingsFolder: string;
}

const testFolders = ["test", "tests", "spec"];
const mocksIn = (folder: string): string => `${folder}/*/mock.ts`;

/** Patterns for the tests that `paths` has, and for those that it is likely to get. */
function testExclusions(paths: readonly string[]): string[] {
  const has = (pattern: RegExp): boolean => paths.some((path) => pattern.test(path));
  const folders = new Set(paths.map((path) => /^(?:.*?\/)?(?:tests?|specs?|__tests__)(?=\/)/.exec(path)?.[0]));
  return [
    // A nested folder called `test` is as likely to be a feature as to hold tests.
    ...[...folders].filter((folder) => folder !== undefined).filter((folder) => testFolders.includes(folder)),
    ...(has(/(?:^|\/)__tests__\//) ? ["**/__tests__"] : []),
    "**/*.test.*",
    ...(has(/\.spec\.[^/]*$/) ? ["**/*.spec.*"] : []),
  ];
}

function create(draft: Draft, survey: Survey, path: string): Production {
  const folder = folderOf(path);
  const json = new JsonFile(draft, path);
  const sources = draft.ts.sys
    .readDirectory(folder, [".ts", ".tsx", ".mts", ".cts"], ["dist", "build"], ["**/*"])
    .map((file) => posix.relative(folder, file));
  const isProgram = (file: string): boolean => !testPattern.test(file) && !/^[^/]*\.config\.\w+$/.test(file);
  const tops = sources
    .filter(isProgram)
    .map((file) => (file.includes("/") ? file.split("/")[0]! : `*${posix.extname(file)}`));
  const include = [...new Set([...(tops.length > 0 ? tops : ["src"]), "bindings"])];
  json.set([], {
    compilerOptions: {
      target: "es2022",
      module: survey.declares("vite") ? "preserve" : "nodenext",
      types: survey.declares("@types/node") || survey.isInstalled("@types/node") ? ["node"] : undefined,
      jsx: sources.some((file) => file.endsWith(".tsx")) ? "react-jsx" : undefined,
      strict: true,
      skipLibCheck: true,
      rootDir: ".",
      outDir: "dist",
      plugins: [entryFor("production")],
    },
    include,
    exclude: [...testExclusions(sources.filter((file) => include.includes(file.split("/")[0]!))), mocksIn("bindings")],
  });
  json.note("the production configuration");
  return { path, members: [], root: undefined, bindingsFolder: `${folder}/bindings` };
}

/** A folder at the top, unless `tsc` would reject that or move all its output a level down for it. */
function bindingsFolderOf(config: Tsconfig, survey: Survey): string {
  const top = `${config.folder}/bindings`;
  const { rootDir, outDir, noEmit, composite } = config.options;
  if (rootDir !== undefined) return isWithin(rootDir, top) ? top : `${rootDir}/bindings`;
  const sources = config.project.parsed.fileNames.filter((file) => !isDeclarationFile(file));
  const infersRoot = outDir !== undefined && !noEmit && !composite && (survey.typeScript?.major ?? 6) < 6;
  const [only, ...others] = new Set(sources.map((file) => config.relative(folderOf(file)).split("/")[0]!));
  return infersRoot && only && others.length === 0 && !existsSync(top)
    ? posix.join(config.folder, only, "bindings")
    : top;
}

function update(draft: Draft, survey: Survey, config: Tsconfig, bindingsFolder: string): void {
  const { settings, parsed } = config.project;
  if (settings?.mode === "test") {
    const details = { expected: "production", actual: "test" };
    draft.diagnostics.push(createDiagnostic(catalogue.wrongMode, config.project.locate("mode"), details));
  }
  // What is included and excluded beside an entry is the user's choice.
  if (settings) return;
  config.addEntry("production");
  if (!config.covers(bindingsFolder)) config.addPaths("include", [config.relative(bindingsFolder)]);
  const wanted = [
    ...(config.covers(`${config.folder}/test`) ? ["test"] : []),
    ...(survey.runner === "vitest" && config.covers(survey.folder) ? ["vitest.config.*"] : []),
    ...testExclusions(parsed.fileNames.map((file) => config.relative(file))),
    mocksIn(config.relative(bindingsFolder)),
  ];
  config.addPaths(
    "exclude",
    [...new Set(wanted)].filter((pattern) => !config.exclude.includes(pattern)),
  );
}

/** The projects under `root` that hold the program, as opposed to its tests or its tools' configuration. */
function membersOf(draft: Draft, root: Tsconfig): Tsconfig[] {
  const all = new Map([[root.path, root]]);
  for (const { references } of all.values()) {
    for (const path of references.map(draft.ts.resolveProjectReferencePath)) {
      if (!all.has(path) && isWithin(root.folder, path)) all.set(path, new Tsconfig(draft, path));
    }
  }
  const holdsProgram = (config: Tsconfig): boolean =>
    config.project.parsed.fileNames.some(
      (file) => !testPattern.test(root.relative(file)) && !/\.config\.\w+$/.test(file) && !isDeclarationFile(file),
    );
  const members = [...all.values()].filter((config) => (config === root ? !root.isSolution : holdsProgram(config)));
  return members.length > 0 ? members : [...all.values()].slice(-1);
}

export function setUpProduction(draft: Draft, survey: Survey, path: string): Production {
  if (!existsSync(path)) return create(draft, survey, path);
  const root = new Tsconfig(draft, path);
  const members = membersOf(draft, root).toSorted(
    (a, b) => Number(b.folder === root.folder) - Number(a.folder === root.folder),
  );
  const folders = members.map((member) => bindingsFolderOf(member, survey));
  if (!draft.hasErrors) members.forEach((member, index) => update(draft, survey, member, folders[index]!));
  return { path, members, root, bindingsFolder: folders[0]! };
}
