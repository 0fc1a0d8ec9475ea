import { existsSync } from "node:fs";
import { posix } from "node:path";
import { isOwnEntry } from "../compiler/inspect.js";
import { createDiagnostic } from "../source/diagnostic.js";
import { folderOf, relativePath } from "../source/paths.js";
import { catalogue } from "./catalogue.js";
import type { Draft } from "./draft.js";
import { JsonFile } from "./json-file.js";
import type { Production } from "./production.js";
import { entryFor, isWithin, testPattern, Tsconfig } from "./tsconfig.js";

export interface Tests {
  readonly path: string;
  /** The top-level folders and files in which there are tests today, as absolute paths. */
  readonly places: readonly string[];
}

const outDir = "test-build";
const hidesTests = (pattern: string): boolean => testPattern.test(pattern) || /\bmock\.\w+$/.test(pattern);

function placesOfTests({ ts }: Draft, folder: string): string[] {
  const patterns = ["**/*.test.*", "**/*.spec.*", "**/__tests__/**/*", "test/**/*", "tests/**/*"];
  const files = ts.sys.readDirectory(
    folder,
    [".ts", ".tsx", ".mts", ".cts"],
    ["**/dist", "**/build", outDir],
    patterns,
  );
  return [...new Set(files.map((file) => `${folder}/${posix.relative(folder, file).split("/")[0]}`))];
}

function create(draft: Draft, production: Production, { path, places }: Tests): void {
  const folder = folderOf(path);
  const relative = (to: string): string => posix.relative(folder, to);
  const [base] = production.members;
  const options = base?.options ?? {};
  // The main project's files are inherited where it stands in this folder. Others stay references.
  const own = base?.folder === folder ? base : undefined;
  const fresh = base ? undefined : new JsonFile(draft, production.path);
  const include = own?.include ?? (fresh?.get("include") as string[] | undefined) ?? [];
  const isListed = (to: string): boolean => own?.covers(to) || include.includes(relative(to));
  const folders = [...(own ? [production.bindingsFolder] : []), `${folder}/test`, ...places];
  const references = own
    ? [...own.references.map((one) => one.path), ...production.members.slice(1).map((one) => one.path)]
    : production.members.map((one) => one.path);
  const resolved = references.map((one) => draft.ts.resolveProjectReferencePath({ path: one }));
  // Tests beside a referenced project's sources are named by pattern, so that its sources stay its own.
  const patternFor = (place: string): string[] =>
    resolved.some((one) => isWithin(place, one))
      ? [`${relative(place)}/**/*.test.*`, `${relative(place)}/**/*.spec.*`]
      : [relative(place)];

  const json = new JsonFile(draft, path);
  json.set([], {
    extends: relativePath(folder, base?.path ?? production.path),
    compilerOptions: {
      composite: options.composite ? false : undefined,
      rootDir: options.rootDir !== undefined && isWithin(options.rootDir, folder) ? undefined : base && ".",
      // Test output must never land on top of production's.
      outDir,
      declarationDir: options.declarationDir && outDir,
      tsBuildInfoFile: options.tsBuildInfoFile && `${outDir}/test.tsbuildinfo`,
      sourceMap: options.sourceMap || options.inlineSourceMap ? undefined : true,
      plugins: [...(base?.otherPlugins ?? []), entryFor("test")],
    },
    files: !own && base?.list("files") ? [] : undefined,
    include: [...new Set([...include, ...folders.filter((one) => !isListed(one)).flatMap(patternFor)])],
    exclude: [
      ...(own?.exclude ?? []).filter((pattern) => !hidesTests(pattern)),
      ...(own?.covers(folder) ? [outDir] : []),
    ],
    references:
      resolved.length > 0 ? [...new Set(resolved)].map((one) => ({ path: relativePath(folder, one) })) : undefined,
  });
  json.note("the test configuration");
}

function update(draft: Draft, production: Production, config: Tsconfig): void {
  const { json, project } = config;
  if (project.settings?.mode === "test" || draft.hasErrors) return;
  const plugins = json.get("compilerOptions", "plugins");
  if (Array.isArray(plugins) && plugins.some(isOwnEntry)) {
    const details = { expected: "test", actual: "production" };
    return void draft.diagnostics.push(createDiagnostic(catalogue.wrongMode, project.locate("mode"), details));
  }
  config.addEntry("test");
  const missing = [production.bindingsFolder, `${config.folder}/test`].filter((folder) => !config.covers(folder));
  config.addPaths(
    "include",
    missing.map((folder) => config.relative(folder)),
  );
  const { rootDir } = config.options;
  if (rootDir !== undefined && !isWithin(rootDir, config.folder) && !json.get("compilerOptions", "rootDir")) {
    json.set(["compilerOptions", "rootDir"], ".");
    json.note("has its own rootDir, which holds the tests");
  }
  if (json.get("exclude") === undefined && json.get("extends") !== undefined) {
    json.set(
      ["exclude"],
      config.exclude.filter((pattern) => !hidesTests(pattern)),
    );
    json.note("has its own exclude, since production's leaves the tests out");
  }
}

export function setUpTests(draft: Draft, production: Production): Tests {
  const folder = folderOf(production.path);
  const tests = { path: `${folder}/tsconfig.test.json`, places: placesOfTests(draft, folder) };
  if (existsSync(tests.path)) update(draft, production, new Tsconfig(draft, tests.path));
  else create(draft, production, tests);
  return tests;
}
