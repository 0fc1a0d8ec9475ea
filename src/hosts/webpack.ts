import { normalize } from "node:path";
import { createWebpackPlugin, type UnpluginOptions } from "unplugin";
import { builtFile } from "../source/own-files.js";
import { formatDiagnostic, type Dependencies } from "../compiler/index.js";
import { isTypeScript } from "../source/paths.js";
import { bindingPlugin, name, type Context } from "./bundlers/plugin.js";
import type { Compiler, Loader, LoaderContext } from "./bundlers/webpack-types.js";
import { hashOf } from "./cache/store.js";
import { compilerVersion } from "./cache/version.js";
import { CachedCompiler } from "./cached-compiler.js";
import { failOn, Failure } from "./shared/failure.js";
import { findProject, type Options } from "./shared/project.js";
import type { Script } from "./shared/script.js";
import { extensionAliases } from "./shared/sources.js";
import { stripTypes } from "./shared/strip.js";

/**
 * The webpack plugin. It also strips types, so it needs no TypeScript loader. `project` is relative to `context`.
 *
 * @example
 * module.exports = { entry: "./src/main.ts", plugins: [policybind({ project: "tsconfig.json" })] };
 */
export default function policybind(options?: Options): { apply(compiler: unknown): void } {
  return createWebpackPlugin((_, meta) =>
    create(options, (meta as { webpack: { compiler: Compiler } }).webpack.compiler),
  )(undefined);
}

const isTsLoader = ({ loader, path = loader }: Loader): boolean => /[\\/]ts-loader[\\/]/.test(path!);
const loaderOf = (context: Context): LoaderContext =>
  (context.getNativeBuildContext!() as { loaderContext: LoaderContext }).loaderContext;

function depend(loader: LoaderContext, { files, missing, folders }: Dependencies): void {
  for (const file of files) loader.addDependency(normalize(file));
  for (const path of missing) loader.addMissingDependency(normalize(path));
  for (const folder of folders) loader.addContextDependency(normalize(folder));
}

function create(options: Options | undefined, bundler: Compiler): UnpluginOptions {
  const project = findProject(options, bundler.options.context ?? process.cwd());
  const compiler = new CachedCompiler({ project });
  // The loader's name is part of each module's, so webpack's cache never mixes two projects or two versions of ours.
  const ident = `${name}-${hashOf(project + compilerVersion()).slice(0, 12)}`;
  const replacements = new WeakMap<LoaderContext, Script>();
  const needs = new WeakMap<LoaderContext, Dependencies>();

  const shared = bindingPlugin({
    compiler: () => compiler,
    watch(context, { dependencies }) {
      needs.set(loaderOf(context), dependencies);
      depend(loaderOf(context), dependencies);
    },
    report(_, diagnostics) {
      // webpack's cache can store only a plain error.
      throw Object.assign(new Error(new Failure(diagnostics).message), { stack: "", hideStack: true });
    },
    finish(context, source) {
      if (!isTypeScript(source.path)) return source.bound;
      const loader = loaderOf(context);
      const hasTsLoader = loader.loaders.some(isTsLoader);
      if (hasTsLoader && !source.bound) return null;
      depend(loader, compiler.configuration.dependencies);
      failOn(compiler.configuration.diagnostics);
      const script = stripTypes(compiler, source);
      if (!hasTsLoader) return script;
      // ts-loader type-checks what it is given, so it gets what the user wrote.
      replacements.set(loader, script);
      return null;
    },
  });

  function afterTsLoader(loader: LoaderContext): Script | undefined {
    // ts-loader clears a module's dependencies before it adds its own.
    if (needs.has(loader)) depend(loader, needs.get(loader)!);
    return replacements.get(loader);
  }

  function flankTsLoader(loaders: Loader[]): void {
    const ours = loaders.findIndex((loader) => loader.ident === ident);
    if (ours < 0 || !loaders.some(isTsLoader)) return;
    const [binder] = loaders.splice(ours, 1);
    const index = loaders.findIndex(isTsLoader);
    const swap = {
      loader: builtFile("hosts/bundlers/webpack-swap", "cjs"),
      options: { replacement: afterTsLoader },
      ident: `${ident}-swap`,
    };
    // Loaders run from last to first.
    loaders.splice(index, 1, swap, loaders[index]!, binder!);
  }

  return {
    ...shared,
    name: ident,
    webpack() {
      const { module, resolve } = bundler.options;
      const extensionAlias = { ...extensionAliases(), ...resolve.extensionAlias };
      module.rules.unshift({
        test: /\.[cm]?tsx?$/,
        dependency: { not: ["url"] },
        // Whatever package.json's "type", as with a TypeScript loader.
        type: "javascript/auto",
        resolve: { extensionAlias, fullySpecified: false },
      });
      resolve.extensions ??= ["...", ".ts", ".tsx"];
      bundler.hooks.normalModuleFactory.tap(name, (factory) =>
        factory.hooks.afterResolve.tap(name, ({ createData }) => flankTsLoader(createData.loaders ?? [])),
      );
      bundler.hooks.thisCompilation.tap(name, (compilation) => {
        compiler.invalidate();
        const { dependencies, diagnostics } = compiler.configuration;
        for (const file of dependencies.files) compilation.fileDependencies.add(normalize(file));
        for (const path of dependencies.missing) compilation.missingDependencies.add(normalize(path));
        for (const one of diagnostics) compilation.errors.push(new bundler.webpack.WebpackError(formatDiagnostic(one)));
      });
    },
  };
}
