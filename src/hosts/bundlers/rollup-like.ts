import type { UnpluginOptions } from "unplugin";
import type { Dependencies, Diagnostic } from "../../compiler/index.js";
import type { Session } from "../session.js";
import { Failure } from "../shared/failure.js";
import { allPaths, bindingPlugin, type Context, type Host } from "./plugin.js";

// What Rollup, Rolldown and Vite's builds have in common.

export function watchAll(context: Context, dependencies: Dependencies): void {
  const { meta } = context as { meta?: { watchMode?: boolean } };
  if (meta?.watchMode) for (const path of allPaths(dependencies)) context.addWatchFile(path);
}

function report(context: Context, diagnostics: readonly Diagnostic[]): void {
  const { file, line, column } = diagnostics[0]!;
  context.error(Object.assign(new Failure(diagnostics), { id: file, loc: { file, line, column: column - 1 } }));
}

export function rollupLikePlugin(host: Pick<Host, "session"> & Partial<Host>): UnpluginOptions {
  return {
    ...bindingPlugin({ watch: (context, { dependencies }) => watchAll(context, dependencies), report, ...host }),
    buildStart() {
      const session: Session | undefined = host.session();
      if (!session) return;
      session.invalidate();
      const { dependencies, diagnostics } = session.configuration;
      watchAll(this as Context, dependencies);
      if (diagnostics.length > 0) report(this as Context, diagnostics);
    },
  };
}

/** Runs the plugin's transform before all others, wherever it stands in the list. */
export function first(plugin: UnpluginOptions): UnpluginOptions {
  Object.assign(plugin.transform!, { order: "pre" });
  return plugin;
}
