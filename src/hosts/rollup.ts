import { dirname, resolve } from "node:path";
import { createRollupPlugin } from "unplugin";
import { isTypeScript } from "../source/paths.js";
import { fileOf } from "./bundlers/plugin.js";
import { rollupLikePlugin } from "./bundlers/rollup-like.js";
import { CachedCompiler } from "./cached-compiler.js";
import { findProject, type Options } from "./shared/project.js";
import { isSource, needsCompiler, sourceFor } from "./shared/sources.js";
import { emitOptionsOf, stripTypes } from "./shared/strip.js";

/**
 * The Rollup plugin. It also strips types, so it needs no TypeScript plugin beside it.
 *
 * @example
 * export default { input: "src/main.ts", plugins: [policybind({ project: "tsconfig.json" })] };
 */
export default function policybind(options?: Options): { name: string } {
  const compiler = new CachedCompiler({ project: findProject(options, process.cwd()) });
  /** All that a file's JavaScript depends on, if its text shows that it has nothing to bind. */
  const stamp = (path: string): string => JSON.stringify(emitOptionsOf(compiler, path));

  const shared = rollupLikePlugin({
    compiler: () => compiler,
    finish(_, source) {
      const { path, text, bound } = source;
      const meta = { policybind: { stamp: needsCompiler(path, text) ? "volatile" : stamp(path) } };
      return { code: text, map: null, ...(isTypeScript(path) ? stripTypes(compiler, source) : bound), meta };
    },
  });

  return createRollupPlugin(() => ({
    ...shared,
    rollup: {
      resolveId(specifier: string, importer: string | undefined) {
        const from = importer && fileOf(importer);
        if (!from || !isSource(from) || !/^\.\.?(?:\/|$)/.test(specifier)) return null;
        const source = sourceFor(resolve(dirname(from), specifier));
        // Through Rollup again, which follows links and knows what is external.
        return source ? (this as { resolve(id: string, importer: string): unknown }).resolve(source, importer) : null;
      },
      shouldTransformCachedModule({ id, meta }: { id: string; meta: { policybind?: { stamp: string } } }) {
        return (meta.policybind && meta.policybind.stamp !== stamp(fileOf(id) ?? id)) || null;
      },
    },
  }))(undefined);
}
