import type { Project } from "./config/project.js";
import type { Settings } from "./config/settings.js";
import { compileFile, summariseImport } from "./compile-file.js";
import { untouched, type CompiledFile, type Summary } from "./result.js";
import { tidyDiagnostics, type Diagnostic } from "../source/diagnostic.js";
import { Trail, type Dependencies } from "../source/files.js";
import type { Module } from "../source/module.js";
import { Workspace, type ProgramHost } from "./workspace.js";
import { absolutePath, isCode } from "../source/paths.js";
import type { ImportedName } from "../source/imports.js";
import { checkSelection } from "./selection.js";
import { loadTypeScript, type TypeScript } from "../source/typescript.js";

export type { CompiledFile, Summary } from "./result.js";
export type { Mode, Settings } from "./config/settings.js";
export { formatDiagnostic, tidyDiagnostics, type Diagnostic } from "../source/diagnostic.js";
export { decodeSource, type Dependencies } from "../source/files.js";
export type { BindingUse } from "./rewrite/output.js";
export type { SourceMap } from "./rewrite/print.js";
export type { TypeScript } from "../source/typescript.js";

export interface CompilerOptions {
  /** The tsconfig. */
  readonly project: string;
  /** The host's copy. Without it, the package's own is loaded when first needed. */
  readonly typescript?: TypeScript;
  /** For a host that, like `tsc`, emits each file of one program for Node to run, and leaves references to their own builds. */
  readonly program?: ProgramHost;
  /** Texts that are not on disk yet, by absolute real path with forward slashes. */
  readonly overlay?: ReadonlyMap<string, string>;
  /** False parses every file. The results are the same, which is what tests use it to show. */
  readonly takesShortCut?: boolean;
}

export interface Configuration {
  readonly settings: Settings;
  /** The tsconfig, then all that it references. */
  readonly projects: readonly Project[];
  /** A host must ask for these once in each build: some concern no file. */
  readonly diagnostics: readonly Diagnostic[];
  readonly dependencies: Dependencies;
}

/** The one entry for every host. It sees each file as it first read it, until `invalidate`. */
export class Compiler {
  readonly #parsed = new Map<string, Module>();
  #workspace: Workspace | undefined;
  #configuration: Configuration | undefined;

  constructor(private readonly options: CompilerOptions) {}

  /** For tools that go beyond compiling, such as `check`. */
  get workspace(): Workspace {
    const { typescript, project, program, overlay } = this.options;
    return (this.#workspace ??= new Workspace(
      typescript ?? loadTypeScript(),
      absolutePath(project),
      program,
      this.#parsed,
      overlay,
    ));
  }

  get configuration(): Configuration {
    if (this.#configuration) return this.#configuration;
    const { workspace } = this;
    const { solution } = workspace;
    const trail = new Trail();
    trail.add(solution.trail);
    const governing = solution.root.settings ? [solution.root] : solution.projects;
    const selection = governing.flatMap((project) => checkSelection(workspace, project, trail));
    return (this.#configuration = {
      settings: solution.settingsOf(solution.root.configPath),
      projects: solution.projects,
      diagnostics: tidyDiagnostics([...solution.diagnostics, ...selection]),
      dependencies: trail.toDependencies(),
    });
  }

  /** Binds one file. With a broken configuration it gives those errors, and never an output. */
  compile(path: string, text: string): CompiledFile {
    if (!isCode(path)) return untouched;
    const { workspace, configuration } = this;
    if (workspace.solution.diagnostics.length > 0) return { ...untouched, diagnostics: configuration.diagnostics };
    const file = workspace.files.realPath(absolutePath(path));
    const compiled = compileFile(workspace, file, text.replace(/^\uFEFF/, ""), this.options.takesShortCut ?? true);
    if (configuration.diagnostics.length === 0) return compiled;
    return {
      ...compiled,
      output: undefined,
      diagnostics: tidyDiagnostics([...configuration.diagnostics, ...compiled.diagnostics]),
    };
  }

  /** Looks up one of a file's `decidingImports`. */
  summarise(importer: string, imported: ImportedName): Summary {
    return summariseImport(this.workspace, this.workspace.files.realPath(absolutePath(importer)), imported);
  }

  /** Call this when anything on disk may have changed. Files whose text is the same are not parsed again. */
  invalidate(): void {
    this.#workspace = this.#configuration = undefined;
  }
}
