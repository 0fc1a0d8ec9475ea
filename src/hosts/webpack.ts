import { builtFile } from "../source/own-files.js";
import type { LoaderOptions } from "./bundlers/webpack-loader.js";
import { compilerVersion } from "./cache/version.js";
import { findProject, type Options } from "./shared/project.js";
import { sourceExtensions } from "./shared/resolve.js";
import { isSource } from "./shared/sources.js";

// The little that we use of webpack, which is not a dependency.

interface Hook<Argument> {
  tap(name: string, listener: (argument: Argument) => void): void;
}

interface Loader {
  readonly loader: string;
  readonly options?: string | { readonly transpileOnly?: boolean; readonly happyPackMode?: boolean };
}

interface Request {
  readonly dependencyType?: string;
  readonly createData: { readonly resourceResolveData?: { path?: string }; readonly loaders?: Loader[] };
}

interface Compiler {
  readonly options: {
    readonly context?: string;
    readonly module: { readonly rules: object[] };
    readonly resolve: { extensions?: string[]; readonly extensionAlias?: object };
  };
  readonly hooks: { readonly normalModuleFactory: Hook<{ hooks: { afterResolve: Hook<Request> } }> };
}

/**
 * The webpack plugin. It strips the types of files that have no TypeScript loader. `project` is relative to `context`.
 *
 * @example
 * module.exports = { entry: "./src/main.ts", plugins: [policybind({ project: "tsconfig.json" })] };
 */
export default function policybind(options?: Options): { apply(compiler: unknown): void } {
  return { apply: (compiler) => apply(compiler as Compiler, options) };
}

function apply({ options: { context, module, resolve }, hooks }: Compiler, options: Options | undefined): void {
  const project = findProject(options, context ?? process.cwd());
  const aliases = Object.entries(sourceExtensions).map(([written, others]) => [written, [written, ...others]]);
  module.rules.unshift({
    test: /\.[cm]?tsx?$/,
    dependency: { not: ["url"] },
    // Whatever package.json's "type", as with a TypeScript loader.
    type: "javascript/auto",
    resolve: { extensionAlias: { ...Object.fromEntries(aliases), ...resolve.extensionAlias }, fullySpecified: false },
  });
  resolve.extensions ??= [".ts", ".tsx", "..."];
  hooks.normalModuleFactory.tap("policybind", (factory) =>
    factory.hooks.afterResolve.tap("policybind", ({ dependencyType, createData: { resourceResolveData, loaders } }) => {
      const path = resourceResolveData?.path || "";
      if (loaders && dependencyType !== "url" && (isSource(path) || /\.(?:vue|svelte)$/.test(path))) {
        addLoaders(loaders, project);
      }
    }),
  );
}

/** Loaders run from last to first. */
function addLoaders(loaders: Loader[], project: string): void {
  const binder = builtFile("hosts/bundlers/webpack-loader", "cjs");
  // A loader may ask for its file again, by a request that names the rest of the chain.
  if (loaders.some(({ loader }) => loader === binder)) return;
  const index = loaders.findIndex(({ loader }) => /[\\/]ts-loader[\\/]/.test(loader));
  const { options } = loaders[index] ?? {};
  const checks = index >= 0 && !(typeof options === "object" && (options.transpileOnly || options.happyPackMode));
  const hasStep =
    index >= 0 || loaders.some(({ loader }) => /(?:babel|esbuild|oxc|sucrase|swc)[-.]loader/.test(loader));
  const own: LoaderOptions = { project, next: checks ? "checker" : hasStep ? undefined : "nothing" };
  // The options are part of each module's name, so webpack's cache never mixes two projects or two versions of ours.
  loaders.push({
    loader: binder,
    options: JSON.stringify({ ...own, version: compilerVersion() }).replaceAll("!", "\\u0021"),
  });
  if (index >= 0) loaders.splice(index, 0, { loader: builtFile("hosts/bundlers/webpack-swap", "cjs") });
}
