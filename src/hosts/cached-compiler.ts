import { builtFile } from "../source/own-files.js";
import type { CompiledFile, Compiler, Summary } from "../compiler/index.js";
import { joinDependencies, memo } from "../source/files.js";
import { absolutePath, isCode } from "../source/paths.js";
import { untouched } from "../compiler/result.js";
import { decidingImports, mayExportVariable } from "../compiler/short-cut.js";
import type { ImportedName } from "../source/imports.js";
import { parserFile, type TypeScript } from "../source/typescript.js";
import type { CodeCache } from "./cache/code.js";
import { Entries, type Configuration } from "./cache/entries.js";

export type { Configuration } from "./cache/entries.js";
export type { EmitOptions, ProjectSummary } from "./cache/project-summary.js";

export interface CachedCompilerOptions {
  /** The tsconfig. */
  readonly project: string;
  /** Puts off writing to the cache until no file has been asked for in a while. Only for a process that ends by itself. */
  readonly writesWhenIdle?: boolean;
}

/** What holds until the disk changes. */
interface Round {
  readonly entries: Entries;
  readonly configuration: Configuration;
  readonly summaries: Map<string, Summary>;
}

const idleTime = 30;

/** `Compiler` behind the disk cache: the same results, and the parser is loaded only on a miss. */
export class CachedCompiler {
  readonly #project: string;
  readonly #writesWhenIdle: boolean;
  readonly #unwritten: (() => void)[] = [];
  #idle: NodeJS.Timeout | undefined;
  #compiler: Compiler | undefined;
  #code: CodeCache | undefined;
  #current: Round | undefined;

  constructor({ project, writesWhenIdle = false }: CachedCompilerOptions) {
    this.#writesWhenIdle = writesWhenIdle;
    this.#project = absolutePath(project);
  }

  get configuration(): Configuration {
    return this.#open().configuration;
  }

  /** Binds one file. With a broken configuration it gives those errors, and never an output. */
  compile(path: string, text: string): CompiledFile {
    this.#idle?.refresh();
    const deciding = this.#deciding(path, text);
    if (deciding?.length === 0) return untouched;
    const { entries, configuration } = this.#open();
    const file = absolutePath(path);
    const summaries =
      configuration.diagnostics.length > 0 ? undefined : deciding?.map((one) => this.#summary(file, one));
    if (summaries?.every(({ isOrdinary }) => isOrdinary)) {
      return { ...untouched, dependencies: joinDependencies(summaries.map(({ dependencies }) => dependencies)) };
    }
    const source = text.replace(/^\uFEFF/, "");
    const cached = entries.readFile(file, source);
    if (cached) return cached;
    const compiler = this.#load(entries);
    const compiled = compiler.compile(file, source);
    this.#keep(() => entries.writeFile(compiler, file, source, compiled));
    if (compiled.output) this.#keep(() => this.#code!.save());
    return compiled;
  }

  /** False if the text and the configuration alone show that `compile` leaves the file as it is. */
  mayChange(path: string, text: string): boolean {
    return this.#deciding(path, text)?.length !== 0;
  }

  /** Call this when anything on disk may have changed. */
  invalidate(): void {
    // An entry is stamped from the view of the disk that it was compiled in.
    this.#write();
    this.#current = undefined;
    this.#compiler?.invalidate();
  }

  #deciding(path: string, text: string): ImportedName[] | undefined {
    if (!isCode(path)) return [];
    return mayExportVariable(text) || this.configuration.linksSeveral ? undefined : decidingImports(path, text);
  }

  #summary(importer: string, imported: ImportedName): Summary {
    const { entries, configuration, summaries } = this.#open();
    const question = entries.questionOf(importer, imported, configuration);
    return memo(summaries, question, () => {
      const cached = entries.readSummary(question);
      if (cached) return cached;
      const compiler = this.#load(entries);
      const summary = compiler.summarise(importer, imported);
      this.#keep(() => entries.writeSummary(compiler, question, summary));
      return summary;
    });
  }

  #keep(write: () => void): void {
    this.#unwritten.push(write);
    if (this.#writesWhenIdle) (this.#idle ??= setTimeout(() => this.#write(), idleTime)).refresh();
    else this.#write();
  }

  #write(): void {
    clearTimeout(this.#idle);
    this.#idle = undefined;
    for (const write of this.#unwritten.splice(0)) write();
  }

  #load(entries: Entries): Compiler {
    if (this.#compiler) return this.#compiler;
    // A warm run has no use for the compiler's modules either. Only their CommonJS build can be loaded this late.
    const code = (this.#code = entries.openCodeCache());
    const { Compiler } = code.load(
      "compiler",
      builtFile("compiler/index", "cjs"),
    ) as typeof import("../compiler/index.js");
    const typescript = code.load("parser", parserFile) as TypeScript;
    return (this.#compiler = new Compiler({ project: this.#project, typescript }));
  }

  #open(): Round {
    if (this.#current) return this.#current;
    const entries = new Entries(this.#project);
    const configuration = entries.readConfiguration() ?? entries.writeConfiguration(this.#load(entries));
    return (this.#current = { entries, configuration, summaries: new Map() });
  }
}
