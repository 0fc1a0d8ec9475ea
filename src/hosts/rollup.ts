import { dirname, resolve } from "node:path";
import { forwardSlashes, isInstalled, isTypeScript } from "../source/paths.js";
import { fileOf, rollupLikePlugin, type Context } from "./bundlers/rollup-like.js";
import { CachedCompiler } from "./cached-compiler.js";
import { findProject, type Options } from "./shared/project.js";
import { isRelative, Resolver, sourceFor } from "./shared/resolve.js";
import { isSource } from "./shared/sources.js";
import { stripTypes } from "./shared/strip.js";

/**
 * The Rollup plugin. It resolves imports as tsc does and, with no TypeScript plugin beside it, strips types.
 *
 * @example
 * export default { input: "src/main.ts", plugins: [policybind({ project: "tsconfig.json" })] };
 */
export default function policybind(options?: Options): { name: string } {
  const compiler = new CachedCompiler({ project: findProject(options, process.cwd()) });
  let resolver: Resolver;
  let others: string[] = [];

  /** Whether another plugin will strip the file's types, or has. None takes installed packages unless asked. */
  const isStripped = (path: string, isBound: boolean): boolean =>
    !isInstalled(forwardSlashes(path)) &&
    // @rollup/plugin-typescript works from the disk, so it can take nothing that we hand on.
    others.some(
      (name) => /^(?:esbuild|swc|sucrase|rpt2|ts|(?:unplugin-)?oxc)$/.test(name) || (name === "typescript" && !isBound),
    );

  const shared = rollupLikePlugin({
    title: "Rollup",
    compiler: () => compiler,
    finish: (source) =>
      isTypeScript(source.path) && !isStripped(source.path, !!source.bound) ? stripTypes(compiler, source) : undefined,
  });
  const plugin = {
    ...shared,
    buildStart(this: Context, { plugins }: { plugins: { name: string }[] }) {
      (shared.buildStart as () => void).call(this);
      resolver = new Resolver(compiler.configuration);
      others = plugins.map(({ name }) => name);
    },
    resolveId: {
      // Another resolver would take old output that lies beside a source.
      order: "pre",
      async handler(this: Context, specifier: string, importer: string | undefined, options: object) {
        const from = importer && fileOf(importer);
        if (!from || !isSource(from)) return null;
        const found =
          resolver.resolve(specifier, from, ["import"]) ??
          (isRelative(specifier) ? sourceFor(resolve(dirname(from), specifier)) : undefined);
        // Installed packages are for Rollup's own plugins to find, and so is what they would leave out of the bundle.
        const again = (id: string): ReturnType<Context["resolve"]> =>
          this.resolve(id, importer, { ...options, skipSelf: true });
        if (!found || (!isRelative(specifier) && (!isSource(found) || (await again(specifier))?.external))) return null;
        return again(found);
      },
    },
    // Rollup knows nothing of one file's depending on another.
    shouldTransformCachedModule: ({ id }: { id: string }) => isSource(fileOf(id) ?? "") || null,
  };
  return plugin;
}
