import { basename, resolve } from "node:path";
import type { Loader, OnLoadResult, PartialMessage, PluginBuild } from "esbuild";
import { createDiagnostic, positionIn, type Diagnostic } from "../source/diagnostic.js";
import { isTypeScript } from "../source/paths.js";
import { toMessage } from "./bundlers/esbuild-message.js";
import { CachedCompiler } from "./cached-compiler.js";
import { catalogue } from "./catalogue.js";
import { bind, bundlerObstacles, needsBinding } from "./shared/bind.js";
import { findProject, type Options } from "./shared/project.js";
import { withInlineMap } from "./shared/script.js";
import { isFile, readSource } from "./shared/sources.js";

/**
 * The esbuild plugin. `project` is relative to `absWorkingDir`. Put it before any other plugin that loads TypeScript.
 *
 * @example
 * await build({ entryPoints: ["src/main.ts"], bundle: true, plugins: [policybind({ project: "tsconfig.json" })] });
 */
export default function policybind(options?: Options): { name: string; setup(build: unknown): void | Promise<void> } {
  return { name: "policybind", setup: (build) => setup(build as PluginBuild, options) };
}

function setup(build: PluginBuild, options: Options | undefined): void {
  const { absWorkingDir: folder = process.cwd(), loader: loaders, stdin } = build.initialOptions;
  const compiler = new CachedCompiler({ project: findProject(options, folder) });
  const seen = new Set<string>();
  const messages = (diagnostics: readonly Diagnostic[]): PartialMessage[] =>
    diagnostics.map((one) => toMessage(one, folder));

  build.onStart(() => {
    seen.clear();
    compiler.invalidate();
    return { errors: messages(bundlerObstacles(compiler.configuration, "esbuild")) };
  });

  build.onLoad({ filter: /\.([cm]?[jt]sx?|vue|svelte)$/, namespace: "file" }, ({ path }): OnLoadResult | undefined => {
    const [, extension, language] = /(\.[cm]?(\w+))$/.exec(path)!;
    const loader = loaders?.[extension!] ?? (language as Loader);
    if (!isFile(path) || !/^(?:[jt]sx?|vue|svelte)$/.test(loader)) return undefined;
    seen.add(path);
    const { output, diagnostics, dependencies } = bind(compiler, path, readSource(path));
    const { files, missing, folders } = dependencies;
    // A source map's sources are URLs.
    const map = output && { ...output.map, sources: [encodeURIComponent(basename(path))] };
    return {
      ...(map && { contents: withInlineMap({ code: output.code, map }), loader }),
      // `onStart` has reported a broken configuration.
      errors: compiler.configuration.diagnostics.length > 0 ? [] : messages(diagnostics),
      watchFiles: [...files, ...missing],
      watchDirs: [...folders, ...missing],
    };
  });

  function checkUnseen(path: string, text: string, origin: string, advice: string): Diagnostic[] {
    if (!needsBinding(bind(compiler, path, text))) return [];
    return [createDiagnostic(catalogue.loadedElsewhere, positionIn(path, text, 0), { origin, advice })];
  }

  build.initialOptions.metafile = true;
  build.onEnd(({ metafile }) => {
    const inputs = Object.keys(metafile?.inputs ?? {}).map((input) => resolve(folder, input));
    const diagnostics = inputs
      .filter((path) => isTypeScript(path) && !seen.has(path) && isFile(path))
      .flatMap((path) => checkUnseen(path, readSource(path), "another plugin", "Put policybind first in `plugins`."));
    if (inputs.length > 0 && (stdin?.loader === "ts" || stdin?.loader === "tsx")) {
      const path = resolve(folder, stdin.resolveDir ?? ".", `stdin.${stdin.loader}`);
      diagnostics.push(...checkUnseen(path, Buffer.from(stdin.contents).toString(), "`stdin`", "Move it to a file."));
    }
    return { errors: messages(diagnostics) };
  });
}
