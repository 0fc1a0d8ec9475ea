import { writeSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { formatDiagnostic } from "../../source/diagnostic.js";
import { isTypeScript } from "../../source/paths.js";
import type { CachedCompiler, Configuration } from "../cached-compiler.js";
import { bind } from "../shared/bind.js";
import type { Format } from "../shared/emit.js";
import { failOn } from "../shared/failure.js";
import { Resolver } from "../shared/resolve.js";
import { withInlineMap, type Source } from "../shared/script.js";
import { checkEncoding, readSource } from "../shared/sources.js";
import { stripTypes } from "../shared/strip.js";

/** Finds a project's files, and makes the code that Node runs for them. */
export class Scripts {
  readonly resolver: Resolver;
  readonly #warned = new Set<string>();

  constructor(
    private readonly compiler: CachedCompiler,
    /** Hears of the files that each script depends on. */
    private readonly watch: (files: readonly string[]) => void,
  ) {
    this.resolver = new Resolver(compiler.configuration);
  }

  read(path: string): Source {
    const text = readSource(path);
    if (isTypeScript(path)) this.#accept(this.compiler.configuration);
    // With no tsconfig, plain JavaScript still runs.
    else if (this.compiler.configuration.diagnostics.length > 0) return { path, text, bound: undefined };
    const compiled = bind(this.compiler, path, text);
    this.#accept(compiled);
    for (const warning of this.#warned.has(path) ? [] : checkEncoding(path, text)) {
      this.#warned.add(path);
      writeSync(2, `${formatDiagnostic(warning)}\n`);
    }
    return { path, text, bound: compiled.output };
  }

  /** Of JavaScript, only a file that was bound has anything to print. */
  print(source: Source, format: Format): string {
    const { code, map, typeFiles } = isTypeScript(source.path)
      ? stripTypes(this.compiler, source, format)
      : source.bound!;
    if (typeFiles) this.watch(typeFiles);
    return withInlineMap({ code, map: { ...map, sources: [pathToFileURL(source.path).href] } });
  }

  #accept({ dependencies, diagnostics }: Pick<Configuration, "dependencies" | "diagnostics">): void {
    this.watch(dependencies.files);
    failOn(diagnostics);
  }
}
