import type { UnpluginOptions } from "unplugin";
import type { Dependencies, Diagnostic } from "../../compiler/index.js";
import { isTypeScript } from "../../source/paths.js";
import type { CachedCompiler } from "../cached-compiler.js";
import { bind } from "../shared/bind.js";
import { Failure } from "../shared/failure.js";
import { isFile, readSource } from "../shared/sources.js";
import { allPaths, bindingPlugin, fileOf, type Context, type Host } from "./plugin.js";

// What Rollup, Rolldown and Vite have in common.

export function watchAll(context: Context, dependencies: Dependencies): void {
  const { meta } = context as { meta?: { watchMode?: boolean } };
  if (meta?.watchMode) for (const path of allPaths(dependencies)) context.addWatchFile(path);
}

function report(context: Context, diagnostics: readonly Diagnostic[]): void {
  const { file, line, column } = diagnostics[0]!;
  context.error(Object.assign(new Failure(diagnostics), { id: file, loc: { file, line, column: column - 1 } }));
}

/** Puts a hook before those of all other plugins, wherever this one stands in the list. */
const first = <Hook>(hook: Hook): Hook => ({ ...hook, order: "pre" });

export function rollupLikePlugin(
  own: Pick<Host, "compiler"> & Partial<Host> & { mayLoad?(): boolean },
): UnpluginOptions {
  const host: Host = { watch: (context, { dependencies }) => watchAll(context, dependencies), report, ...own };
  const shared = bindingPlugin(host);
  return {
    ...shared,
    buildStart() {
      const compiler: CachedCompiler | undefined = host.compiler();
      if (!compiler) return;
      compiler.invalidate();
      const { dependencies, diagnostics } = compiler.configuration;
      watchAll(this as Context, dependencies);
      if (diagnostics.length > 0) report(this as Context, diagnostics);
    },
    // @rollup/plugin-typescript loads a file as JavaScript, by when its policy arguments are gone.
    load: first({
      filter: { id: /\.[cm]?tsx?(?:\?|$)/ },
      handler(id) {
        const path = fileOf(id);
        const compiler = host.compiler();
        if (!compiler || own.mayLoad?.() === false || !path || !isTypeScript(path) || !isFile(path)) return null;
        const text = readSource(path);
        const compiled = bind(compiler, path, text);
        if (!compiled) return null;
        host.watch(this, compiled, path, text);
        if (!compiled.output && compiled.diagnostics.length === 0) return null;
        // A bundler watches only the files that it loads itself.
        watchAll(this, { files: [path], missing: [], folders: [] });
        return text;
      },
    }),
    transform: first(shared.transform),
  };
}
