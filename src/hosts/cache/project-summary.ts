import { posix } from "node:path";
import type { Project } from "../../compiler/config/project.js";
import { folderOf, isDeclarationFile } from "../../source/paths.js";
import type { TypeScript } from "../../source/typescript.js";

const flags = [
  "alwaysStrict",
  "emitDecoratorMetadata",
  "esModuleInterop",
  "experimentalDecorators",
  "isolatedModules",
  "strict",
  "useDefineForClassFields",
  "verbatimModuleSyntax",
] as const;
const names = ["jsxFactory", "jsxFragmentFactory", "jsxImportSource"] as const;
const jsxNames = [undefined, "preserve", "react", "react-native", "react-jsx", "react-jsxdev"] as const;

/** The compiler options that decide how types are stripped, spelt as in a tsconfig. esbuild takes them as `tsconfigRaw`. */
export type EmitOptions = { readonly [Flag in (typeof flags)[number]]?: boolean } & {
  readonly [Name in (typeof names)[number] | "target" | "module"]?: string;
} & { readonly jsx?: (typeof jsxNames)[number] };

/** The compiler options that decide where an import leads, with absolute paths. */
export type ResolutionOptions = {
  readonly [Folder in "baseUrl" | "outDir" | "rootDir"]?: string;
} & { readonly [List in "customConditions" | "moduleSuffixes" | "rootDirs"]?: string[] } & {
  readonly paths?: Record<string, string[]>;
};

/** What a host needs to know of one tsconfig, with `extends` followed, as plain data. No default is filled in. */
export interface ProjectSummary {
  readonly configPath: string;
  readonly hasEntry: boolean;
  readonly emit: EmitOptions;
  readonly resolution: ResolutionOptions;
  /** The files that it includes. Listed only where there are references, since otherwise it governs every file. */
  readonly files: readonly string[];
  /** Where its declaration files are: the folders that it searches, and those that it names. */
  readonly declarations: readonly string[];
}

export function summarise(ts: TypeScript, project: Project, listsFiles: boolean): ProjectSummary {
  const { options, fileNames, wildcardDirectories = {} } = project.parsed;
  const { baseUrl, outDir, rootDir, rootDirs, customConditions, moduleSuffixes, target, module } = options;
  const pathsBase = baseUrl ?? (options.pathsBasePath as string | undefined) ?? folderOf(project.configPath);
  const paths = mapPaths(options.paths, (path) => (/^(?:[a-z]:)?\//i.test(path) ? path : posix.join(pathsBase, path)));
  const folders = Object.keys(wildcardDirectories);
  const isNamed = (file: string): boolean => !folders.some((folder) => file.startsWith(`${folder}/`));
  return {
    configPath: project.configPath,
    hasEntry: project.settings !== undefined,
    emit: {
      ...Object.fromEntries([...flags, ...names].map((name) => [name, options[name]])),
      jsx: jsxNames[options.jsx ?? 0],
      module: module === undefined ? undefined : ts.ModuleKind[module],
      target: target === undefined ? undefined : target >= ts.ScriptTarget.ES2022 ? "esnext" : ts.ScriptTarget[target],
    },
    resolution: { baseUrl, outDir, rootDir, rootDirs, customConditions, moduleSuffixes, paths },
    files: listsFiles ? [...project.fileNames] : [],
    declarations: [...folders, ...fileNames.filter(isDeclarationFile).filter(isNamed)],
  };
}

const mapPaths = (paths: ResolutionOptions["paths"], convert: (path: string) => string): ResolutionOptions["paths"] =>
  paths && Object.fromEntries(Object.entries(paths).map(([alias, targets]) => [alias, targets.map(convert)]));

export function mapSummary(summary: ProjectSummary, convert: (path: string) => string): ProjectSummary {
  const { configPath, resolution, files, declarations } = summary;
  const [baseUrl, outDir, rootDir] = [resolution.baseUrl, resolution.outDir, resolution.rootDir].map((folder) =>
    folder === undefined ? undefined : convert(folder),
  );
  const rootDirs = resolution.rootDirs?.map(convert);
  return {
    ...summary,
    configPath: convert(configPath),
    resolution: { ...resolution, baseUrl, outDir, rootDir, rootDirs, paths: mapPaths(resolution.paths, convert) },
    files: files.map(convert),
    declarations: declarations.map(convert),
  };
}
