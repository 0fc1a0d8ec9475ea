import type { OnLoadResult, PartialMessage, PluginBuild } from "esbuild";
import { createEsbuildPlugin } from "unplugin";
import type { Diagnostic } from "../source/diagnostic.js";
import { toMessage } from "./bundlers/esbuild-message.js";
import { findUnbound } from "./bundlers/esbuild-unbound.js";
import { bindingPlugin, name, type Context } from "./bundlers/plugin.js";
import { CachedCompiler } from "./cached-compiler.js";
import { findProject, type Options } from "./shared/project.js";

/**
 * The esbuild plugin. `project` is relative to `absWorkingDir`. Put it before any other plugin that loads TypeScript.
 *
 * @example
 * await build({ entryPoints: ["src/main.ts"], bundle: true, plugins: [policybind({ project: "tsconfig.json" })] });
 */
export default function policybind(options?: Options): { name: string; setup(build: unknown): void | Promise<void> } {
  return { name, setup: (build) => setup(build as PluginBuild, options) };
}

function setup(build: PluginBuild, options: Options | undefined): void | Promise<void> {
  const folder = build.initialOptions.absWorkingDir ?? process.cwd();
  const compiler = new CachedCompiler({ project: findProject(options, folder) });
  const messages = (diagnostics: readonly Diagnostic[]): PartialMessage[] =>
    diagnostics.map((one) => toMessage(one, folder));
  // unplugin has no way to pass on folders to watch, or an error's notes.
  const extras = new Map<string, OnLoadResult>();
  const extrasOf = new WeakMap<Context, OnLoadResult>();

  const shared = bindingPlugin({
    compiler: () => compiler,
    watch(context, { dependencies: { files, missing, folders } }, path) {
      const extra = { watchFiles: [...files, ...missing], watchDirs: [...folders, ...missing] };
      extras.set(path, extra);
      extrasOf.set(context, extra);
    },
    report(context, diagnostics) {
      // `onStart` has reported a broken configuration.
      if (compiler.configuration.diagnostics.length === 0) extrasOf.get(context)!.errors = messages(diagnostics);
    },
  });

  build.onStart(() => {
    extras.clear();
    compiler.invalidate();
    return { errors: messages(compiler.configuration.diagnostics) };
  });
  build.initialOptions.metafile = true;
  build.onEnd(({ metafile }) => {
    const inputs = Object.keys(metafile?.inputs ?? {});
    return { errors: messages(findUnbound(compiler, folder, inputs, extras, build.initialOptions.stdin)) };
  });
  const plugin = createEsbuildPlugin(() => ({
    ...shared,
    esbuild: {
      onLoadFilter: /\.([cm]?[jt]sx?|vue|svelte)$/,
      loader: (_, id) => {
        const [, extension, language] = /(\.[cm]?([jt]sx?))(?:\?.*)?$/.exec(id)!;
        return build.initialOptions.loader?.[extension!] ?? (language as "ts");
      },
    },
  }))(undefined);
  return plugin.setup({
    ...build,
    onLoad: (filter, load) =>
      build.onLoad({ ...filter, namespace: "file" }, async (args) => ({
        ...(await load(args)),
        ...extras.get(args.path),
      })),
  });
}
