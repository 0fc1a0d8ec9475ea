import { createRequire } from "node:module";
import { join } from "node:path";
import type { CompiledFile, Compiler } from "../compiler/index.js";
import { absolutePath } from "../compiler/paths.js";
import { mayNeedCompiling } from "../compiler/scan.js";
import { Entries, type Configuration } from "./cache/entries.js";
import { packageRoot } from "./cache/version.js";

export type { Configuration } from "./cache/entries.js";
export type { EmitOptions, ProjectSummary } from "./cache/project-summary.js";

export interface CachedCompilerOptions {
  /** The tsconfig. */
  readonly project: string;
}

const untouched: CompiledFile = {
  output: undefined,
  diagnostics: [],
  dependencies: { files: [], missing: [], folders: [] },
  bindings: [],
};

/** `Compiler` behind the disk cache: the same results, and TypeScript is loaded only on a miss. */
export class CachedCompiler {
  readonly #project: string;
  #compiler: Compiler | undefined;
  #current: { readonly entries: Entries; readonly configuration: Configuration } | undefined;

  constructor({ project }: CachedCompilerOptions) {
    this.#project = absolutePath(project);
  }

  get configuration(): Configuration {
    return this.#open().configuration;
  }

  /** Binds one file. With a broken configuration it gives those errors, and never an output. */
  compile(path: string, text: string): CompiledFile {
    if (!mayNeedCompiling(path, text)) return untouched;
    const { entries } = this.#open();
    const file = absolutePath(path);
    const source = text.replace(/^\uFEFF/, "");
    const cached = entries.readFile(file, source);
    if (cached) return cached;
    const compiler = this.#load();
    const compiled = compiler.compile(file, source);
    entries.writeFile(compiler, file, source, compiled);
    return compiled;
  }

  /** Call this when anything on disk may have changed. */
  invalidate(): void {
    this.#current = undefined;
    this.#compiler?.invalidate();
  }

  #load(): Compiler {
    if (this.#compiler) return this.#compiler;
    // A warm run has no use for the compiler's modules either. Only their CommonJS build can be loaded this late.
    const { Compiler } = createRequire(import.meta.filename)(
      join(packageRoot, "dist/cjs/src/compiler/index.js"),
    ) as typeof import("../compiler/index.js");
    return (this.#compiler = new Compiler({ project: this.#project }));
  }

  #open(): { readonly entries: Entries; readonly configuration: Configuration } {
    if (this.#current) return this.#current;
    const entries = new Entries(this.#project);
    const configuration = entries.readConfiguration() ?? entries.writeConfiguration(this.#load());
    return (this.#current = { entries, configuration });
  }
}
