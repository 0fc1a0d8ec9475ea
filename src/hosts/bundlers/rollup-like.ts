// What Rollup, Rolldown and Vite have in common.
import type { CompiledFile, Dependencies, Diagnostic } from "../../compiler/index.js";
import type { CachedCompiler } from "../cached-compiler.js";
import { bind, bundlerObstacles, needsBinding } from "../shared/bind.js";
import { Failure, failOn } from "../shared/failure.js";
import type { Script, Source } from "../shared/script.js";
import { isFile, readSource } from "../shared/sources.js";

/** The little that we use of a plugin's context. None of the three is a dependency. */
export interface Context {
  readonly meta?: { readonly watchMode?: boolean };
  addWatchFile(path: string): void;
  error(error: Error): never;
  resolve(specifier: string, importer: string, options: object): Promise<{ external: unknown } | null>;
}

/** What differs from one bundler to the next. */
export interface Host {
  readonly title: string;
  /** Nothing if this plugin is to leave the build alone. */
  compiler(): CachedCompiler | undefined;
  /** Hears of every result, failures too, so that a watcher sees the fix. */
  watch?(context: Context, compiled: CompiledFile, path: string, text: string): void;
  mayLoad?(): boolean;
  seals?(): boolean;
  /** For a bundler that may have no TypeScript step of its own. */
  finish?(source: Source): Script | undefined;
}

export const name = "policybind";
export const allPaths = ({ files, missing, folders }: Dependencies): string[] => [...files, ...missing, ...folders];

/** The file behind a module, unless it is virtual, is a part of a component, or is imported as something other than code. */
export function fileOf(id: string): string | undefined {
  const [, path, query = ""] = /^([^]*?)(\?[^/]*)?$/.exec(id)!;
  const isPart = query !== "" && /\.(?:vue|svelte)$/.test(path!) && /[?&](?:vue|svelte)(?:&|$)/.test(query);
  return id.startsWith("\0") || isPart || /[?&](?:raw|url|worker|sharedworker)(?:[&=]|$)/.test(query)
    ? undefined
    : path;
}

export function watchAll(context: Context, paths: readonly string[]): void {
  if (context.meta?.watchMode) for (const path of paths) context.addWatchFile(path);
}

function report(context: Context, diagnostics: readonly Diagnostic[]): never {
  const { file, line, column } = diagnostics[0]!;
  context.error(Object.assign(new Failure(diagnostics), { id: file, loc: { file, line, column: column - 1 } }));
}

/** Its hooks come before those of all other plugins, wherever it stands in the list, since they need the types. */
export function rollupLikePlugin(host: Host): { name: string } & Record<string, unknown> {
  function compile(context: Context, compiler: CachedCompiler, path: string, text: string): CompiledFile {
    const compiled = bind(compiler, path, text);
    if (host.watch) host.watch(context, compiled, path, text);
    else watchAll(context, allPaths(compiled.dependencies));
    return compiled;
  }

  return {
    name,
    enforce: "pre",
    buildStart(this: Context) {
      const compiler = host.compiler();
      if (!compiler) return;
      compiler.invalidate();
      const { configuration } = compiler;
      watchAll(this, allPaths(configuration.dependencies));
      const obstacles = host.seals?.() ? configuration.diagnostics : bundlerObstacles(configuration, host.title);
      if (obstacles.length > 0) report(this, obstacles);
    },
    // @rollup/plugin-typescript loads a file as JavaScript, by when its policy arguments are gone.
    load: {
      order: "pre",
      handler(this: Context, id: string) {
        const [path, compiler] = [fileOf(id), host.compiler()];
        if (!compiler || host.mayLoad?.() === false || !path || !/\.[cm]?tsx?$/.test(path) || !isFile(path))
          return null;
        const text = readSource(path);
        if (!needsBinding(compile(this, compiler, path, text))) return null;
        // A bundler watches only the files that it loads itself.
        watchAll(this, [path]);
        return text;
      },
    },
    transform: {
      order: "pre",
      handler(this: Context, code: string, id: string) {
        const [path, compiler] = [fileOf(id), host.compiler()];
        if (!compiler || !path || !/\.(?:[cm]?[jt]sx?|vue|svelte)$/.test(path)) return null;
        const text = code.replace(/^\uFEFF/, "");
        const compiled = compile(this, compiler, path, text);
        try {
          failOn(compiled.diagnostics);
          const script: Script | undefined = host.finish?.({ path, text, bound: compiled.output }) ?? compiled.output;
          watchAll(this, script?.typeFiles ?? []);
          return script && { code: script.code, map: script.map };
        } catch (error) {
          if (!(error instanceof Failure)) throw error;
          return report(this, error.diagnostics);
        }
      },
    },
  };
}
