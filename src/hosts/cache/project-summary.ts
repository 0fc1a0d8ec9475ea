import { posix } from "node:path";
import type { Project } from "../../compiler/config/project.js";
import { folderOf } from "../../source/paths.js";
import type { TypeScript } from "../../source/typescript.js";

/** The compiler options that decide how types are stripped, spelt as in a tsconfig. esbuild takes them as `tsconfigRaw`. */
export interface EmitOptions {
  readonly alwaysStrict?: boolean;
  /** esbuild ignores this one. */
  readonly emitDecoratorMetadata?: boolean;
  readonly experimentalDecorators?: boolean;
  readonly jsx?: "preserve" | "react" | "react-native" | "react-jsx" | "react-jsxdev";
  readonly jsxFactory?: string;
  readonly jsxFragmentFactory?: string;
  readonly jsxImportSource?: string;
  readonly strict?: boolean;
  readonly target?: string;
  readonly useDefineForClassFields?: boolean;
  readonly verbatimModuleSyntax?: boolean;
}

/** What a host needs to know of one tsconfig, with `extends` followed, as plain data. */
export interface ProjectSummary {
  readonly configPath: string;
  readonly hasEntry: boolean;
  readonly emit: EmitOptions;
  readonly customConditions: readonly string[];
  readonly baseUrl: string | undefined;
  /** With absolute targets. */
  readonly paths: Readonly<Record<string, readonly string[]>>;
  /** The files that it includes. Listed only where there are references, since otherwise it governs every file. */
  readonly files: readonly string[];
}

const jsxNames = [undefined, "preserve", "react", "react-native", "react-jsx", "react-jsxdev"] as const;

export function summarise(ts: TypeScript, project: Project, listsFiles: boolean): ProjectSummary {
  const { options } = project.parsed;
  const { alwaysStrict, experimentalDecorators, strict, useDefineForClassFields, verbatimModuleSyntax } = options;
  const { jsxFactory, jsxFragmentFactory, jsxImportSource, baseUrl, target } = options;
  const pathsBase = baseUrl ?? (options.pathsBasePath as string | undefined) ?? folderOf(project.configPath);
  const absolute = (path: string): string => (/^(?:[a-z]:)?\//i.test(path) ? path : posix.join(pathsBase, path));
  return {
    configPath: project.configPath,
    hasEntry: project.settings !== undefined,
    emit: {
      alwaysStrict,
      emitDecoratorMetadata: options.emitDecoratorMetadata,
      experimentalDecorators,
      jsx: jsxNames[options.jsx ?? 0],
      jsxFactory,
      jsxFragmentFactory,
      jsxImportSource,
      strict,
      target: target === undefined ? undefined : target >= ts.ScriptTarget.ES2022 ? "esnext" : ts.ScriptTarget[target],
      useDefineForClassFields,
      verbatimModuleSyntax,
    },
    customConditions: options.customConditions ?? [],
    baseUrl,
    paths: Object.fromEntries(Object.entries(options.paths ?? {}).map(([alias, to]) => [alias, to.map(absolute)])),
    files: listsFiles ? [...project.fileNames] : [],
  };
}

export function mapSummary(summary: ProjectSummary, convert: (path: string) => string): ProjectSummary {
  const { configPath, baseUrl, paths, files } = summary;
  return {
    ...summary,
    configPath: convert(configPath),
    baseUrl: baseUrl === undefined ? undefined : convert(baseUrl),
    paths: Object.fromEntries(Object.entries(paths).map(([alias, to]) => [alias, to.map(convert)])),
    files: files.map(convert),
  };
}
