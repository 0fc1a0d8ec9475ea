import type { TransformResult, UnpluginBuildContext, UnpluginContext, UnpluginOptions } from "unplugin";
import type { CompiledFile, Dependencies, Diagnostic } from "../../compiler/index.js";
import type { CachedCompiler } from "../cached-compiler.js";
import { bind } from "../shared/bind.js";
import { Failure, failOn } from "../shared/failure.js";
import type { Source } from "../shared/script.js";

export type Context = UnpluginBuildContext & UnpluginContext;

/** What differs from one bundler to the next. */
export interface Host {
  /** Nothing if this plugin is to leave the build alone. */
  compiler(): CachedCompiler | undefined;
  /** Hears of every result, failures too, so that a watcher sees the fix. */
  watch(context: Context, compiled: CompiledFile, path: string, text: string): void;
  report(context: Context, diagnostics: readonly Diagnostic[]): void;
  /** For a bundler with no TypeScript step of its own. */
  finish?(context: Context, source: Source): TransformResult;
}

export const name = "policybind";

/** The file behind a module, unless it is virtual or is imported as something other than code. */
export function fileOf(id: string): string | undefined {
  if (id.startsWith("\0") || /[?&](?:raw|url|worker|sharedworker|vue|svelte)(?:[&=]|$)/.test(id)) return undefined;
  return id.replace(/\?[^/]*$/, "");
}

/** The step that all the bundlers share. It comes first, since it needs the types. */
export function bindingPlugin(host: Host): UnpluginOptions {
  return {
    name,
    enforce: "pre",
    transform: {
      filter: { id: /\.(?:[cm]?[jt]sx?|vue|svelte)(?:\?|$)/ },
      handler(code, id) {
        const path = fileOf(id);
        const compiler = host.compiler();
        if (path === undefined || !compiler) return null;
        const text = code.replace(/^\uFEFF/, "");
        const compiled = bind(compiler, path, text);
        if (compiled) host.watch(this, compiled, path, text);
        try {
          failOn(compiled?.diagnostics ?? []);
          const bound = compiled?.output && { ...compiled.output, map: { ...compiled.output.map, sources: [path] } };
          return host.finish ? host.finish(this, { path, text, bound }) : bound;
        } catch (error) {
          if (!(error instanceof Failure)) throw error;
          host.report(this, error.diagnostics);
          return null;
        }
      },
    },
  };
}

export const allPaths = ({ files, missing, folders }: Dependencies): string[] => [...files, ...missing, ...folders];
