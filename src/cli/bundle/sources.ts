import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Loader, OnLoadResult, Plugin, TransformOptions } from "esbuild";
import type { BindingUse, Dependencies, Diagnostic } from "../../compiler/index.js";
import type { CachedCompiler } from "../../hosts/cached-compiler.js";
import { emitOf } from "../../hosts/shared/emit.js";
import { Failure } from "../../hosts/shared/failure.js";
import { mainProject, ownerOf } from "../../hosts/shared/project.js";
import { sourceFor } from "../../hosts/shared/resolve.js";
import type { Script, Source } from "../../hosts/shared/script.js";
import { checkEncoding, isSource } from "../../hosts/shared/sources.js";
import { transpile, withTypes } from "../../hosts/shared/transpile.js";
import { decodeSource } from "../../source/files.js";
import { forwardSlashes, isTypeScript } from "../../source/paths.js";
import { shown, unreadable } from "../locations.js";
import type { Progress } from "../progress.js";
import type { Inputs } from "../watch.js";
import { startEsbuild } from "./esbuild.js";
import { failureOf, fromEsbuild, type MapOf } from "./messages.js";

export interface SourceOptions {
  readonly compiler: CachedCompiler;
  readonly progress: Progress;
  /** Gains everything that the build reads. */
  readonly inputs: Inputs;
  /** Options that hold for one file alone. A file that has some is transformed before it is bundled. */
  readonly optionsFor?: (path: string, text: string) => TransformOptions | undefined;
}

const loaderOf = (path: string): Loader =>
  /\.[cm]?ts$/.test(path) ? "ts" : path.endsWith(".tsx") ? "tsx" : path.endsWith(".jsx") ? "jsx" : "js";

const withMap = (code: string, map: string): string =>
  `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}`;

/** Gives esbuild each source with its policies bound, and keeps what the compiler said of them. For one build. */
export class Sources {
  readonly diagnostics: Diagnostic[] = [];
  readonly bindings: BindingUse[] = [];
  /** Files with errors already reported, on which esbuild's opinion adds nothing. */
  readonly rejected = new Set<string>();
  readonly #scripts = new Map<string, { readonly map: string | object }>();
  readonly dependencies = new Map<string, Dependencies>();
  /** esbuild took JavaScript that has its source beside it. */
  hasOldOutput = false;
  /** A fault of ours, which must not pass for a mistake of the user's. */
  crash: unknown;
  #count = 0;

  constructor(
    private readonly options: SourceOptions,
    private readonly wantsMaps: boolean,
  ) {}

  readonly mapOf: MapOf = (path) => this.#scripts.get(path)?.map;

  get plugin(): Plugin {
    return {
      name: "policybind",
      setup: (build) =>
        build.onLoad({ filter: /\.([cm]?[jt]sx?|json)$/, namespace: "file" }, ({ path }) =>
          this.#load(forwardSlashes(path)).catch((error: unknown) => {
            this.crash ??= error;
            return { contents: "" };
          }),
        ),
    };
  }

  async #load(path: string): Promise<OnLoadResult | undefined> {
    const { compiler, progress, inputs, optionsFor } = this.options;
    inputs.files.add(path);
    if (path.endsWith(".json")) return undefined;
    if (progress.isDue) progress.show(`Compiling ${shown(path)}`, this.#count);
    this.#count++;

    let bytes: Buffer;
    try {
      bytes = readFileSync(path);
    } catch (error) {
      this.#reject(path, [unreadable(path, error)]);
      return undefined;
    }
    const text = decodeSource(bytes);
    const { output: bound, diagnostics, dependencies, bindings } = compiler.compile(path, text);
    this.diagnostics.push(...checkEncoding(path, text));
    this.hasOldOutput ||= !isTypeScript(path) && isSource(path) && sourceFor(path) !== undefined;
    this.bindings.push(...bindings);
    // esbuild still follows the imports of a rejected file, so that one run finds every error.
    if (diagnostics.length > 0) this.#reject(path, diagnostics);

    const output = this.#prepare({ path, text, bound });
    const all = { ...dependencies, files: [...dependencies.files, ...(output?.typeFiles ?? [])] };
    inputs.add(all);
    this.dependencies.set(path, all);
    const { runnable } = emitOf(ownerOf(compiler.configuration, path));
    const usual = emitOf(mainProject(compiler.configuration)).runnable;
    const own = optionsFor?.(path, text);
    const isSeparate = own !== undefined || (runnable !== usual && JSON.stringify(runnable) !== JSON.stringify(usual));
    const loader = loaderOf(path);
    // Most files end here: esbuild reads them faster than they could be sent to it. It cannot read UTF-16.
    if (!output && !isSeparate) return bytes[0]! >= 0xfe ? { contents: text, loader } : undefined;

    let contents = output?.code ?? text;
    if (output) this.#scripts.set(path, output);
    if (output && (this.wantsMaps || isSeparate)) {
      // A source map's sources are URLs.
      contents = withMap(contents, JSON.stringify({ ...output.map, sources: [encodeURIComponent(basename(path))] }));
    }
    return isSeparate
      ? this.#transform(path, contents, { tsconfigRaw: { compilerOptions: runnable }, ...own })
      : { contents, loader };
  }

  /** Does what esbuild cannot, if the file has need of it. */
  #prepare(source: Source): Script | undefined {
    const { compiler } = this.options;
    try {
      const typed = withTypes(compiler, source);
      const { callsNamespace } = emitOf(ownerOf(compiler.configuration, source.path));
      return isTypeScript(source.path) && callsNamespace(source.text)
        ? transpile(compiler, typed, "commonjs")
        : typed.bound;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (!this.rejected.has(source.path)) this.#reject(source.path, error.diagnostics);
      return undefined;
    }
  }

  async #transform(path: string, contents: string, own: TransformOptions): Promise<OnLoadResult> {
    const loader = loaderOf(path);
    try {
      const { code, map } = await startEsbuild().transform(contents, {
        loader,
        sourcefile: basename(path),
        sourcemap: "external",
        ...own,
      });
      const named = JSON.stringify({ ...JSON.parse(map), sources: [encodeURIComponent(basename(path))] });
      this.#scripts.set(path, { map: named });
      return { contents: withMap(code, named), loader: loader.endsWith("x") ? "jsx" : "js" };
    } catch (error) {
      const messages = failureOf(error).errors.map((message) => ({
        ...message,
        notes: message.notes.filter((note) => !note.location),
        location: message.location && { ...message.location, file: path },
      }));
      if (!this.rejected.has(path))
        this.#reject(
          path,
          messages.map((message) => fromEsbuild(message, true, this.mapOf, path)),
        );
      return { contents, loader };
    }
  }

  #reject(path: string, diagnostics: readonly Diagnostic[]): void {
    this.rejected.add(path);
    this.diagnostics.push(...diagnostics);
  }
}
