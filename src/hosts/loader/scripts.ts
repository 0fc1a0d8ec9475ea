import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { findUp } from "../../source/find-up.js";
import { isTypeScript } from "../../source/paths.js";
import { CachedCompiler } from "../cached-compiler.js";
import { bind } from "../shared/bind.js";
import { failOn } from "../shared/failure.js";
import { withInlineMap, type Source } from "../shared/script.js";
import { readSource } from "../shared/sources.js";
import { stripTypes } from "../shared/strip.js";
import type { Format } from "../shared/transpile.js";

/** As `tsc` decides it for Node: by the extension, and else by the nearest package.json. */
export function formatOf(path: string): Format {
  if (/\.m[jt]s$/.test(path)) return "module";
  const manifest = /\.c[jt]s$/.test(path) ? undefined : findUp("package.json", dirname(path));
  const { type } = JSON.parse(manifest ? readFileSync(manifest, "utf8").replace(/^\uFEFF/, "") : "{}") as {
    type?: string;
  };
  return type === "module" ? "module" : "commonjs";
}

/** Makes the code that Node runs for a project's files. */
export class Scripts {
  readonly #compiler: CachedCompiler;

  constructor(
    project: string,
    /** Hears of the files that each script depends on. */
    private readonly watch: (files: readonly string[]) => void,
  ) {
    this.#compiler = new CachedCompiler({ project });
  }

  read(path: string): Source {
    const text = readSource(path);
    if (isTypeScript(path)) this.#accept(this.#compiler.configuration);
    const compiled = bind(this.#compiler, path, text);
    if (compiled) this.#accept(compiled);
    return { path, text, bound: compiled?.output };
  }

  /** Of JavaScript, only a file that was bound has anything to print. */
  print(source: Source, format: Format): string {
    const { code, map } = isTypeScript(source.path) ? stripTypes(this.#compiler, source, format) : source.bound!;
    return withInlineMap({ code, map: { ...map, sources: [pathToFileURL(source.path).href] } });
  }

  #accept({ dependencies, diagnostics }: Pick<CachedCompiler["configuration"], "dependencies" | "diagnostics">): void {
    this.watch(dependencies.files);
    failOn(diagnostics);
  }
}
