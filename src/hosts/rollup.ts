import { dirname, resolve } from "node:path";
import { createRollupPlugin } from "unplugin";
import { isTypeScript } from "../compiler/scan.js";
import { fileOf, type Context } from "./bundlers/plugin.js";
import { first, rollupLikePlugin, watchAll } from "./bundlers/rollup-like.js";
import { Session } from "./session.js";
import { bind } from "./shared/bind.js";
import { findProject, type Options } from "./shared/project.js";
import { isFile, isSource, needsCompiler, readSource, sourceFor } from "./shared/sources.js";
import { emitOptionsOf, stripTypes } from "./shared/strip.js";

/**
 * The Rollup plugin. It also strips types, so it needs no TypeScript plugin beside it.
 *
 * @example
 * export default { input: "src/main.ts", plugins: [policybind({ project: "tsconfig.json" })] };
 */
export default function policybind(options?: Options): { name: string } {
  const session = new Session({ project: findProject(options, process.cwd()) });
  /** All that a file's JavaScript depends on, if its text shows that it has nothing to bind. */
  const stamp = (path: string): string => JSON.stringify(emitOptionsOf(session, path));

  const shared = rollupLikePlugin({
    session: () => session,
    finish(_, source) {
      const { path, text, bound } = source;
      const meta = { policybind: { stamp: needsCompiler(path, text) ? "volatile" : stamp(path) } };
      return { code: text, map: null, ...(isTypeScript(path) ? stripTypes(session, source) : bound), meta };
    },
  });

  return createRollupPlugin(() => ({
    ...first(shared),
    rollup: {
      resolveId(specifier: string, importer: string | undefined) {
        const from = importer && fileOf(importer);
        if (!from || !isSource(from) || !/^\.\.?(?:\/|$)/.test(specifier)) return null;
        const source = sourceFor(resolve(dirname(from), specifier));
        // Through Rollup again, which follows links and knows what is external.
        return source ? (this as { resolve(id: string, importer: string): unknown }).resolve(source, importer) : null;
      },
      // @rollup/plugin-typescript loads a file as JavaScript, by when its policy arguments are gone.
      load: {
        order: "pre",
        handler(this: Context, id: string) {
          const path = fileOf(id);
          if (!path || !isTypeScript(path) || !isFile(path)) return null;
          const text = readSource(path);
          const compiled = bind(session, path, text);
          if (!compiled) return null;
          watchAll(this, compiled.dependencies);
          this.addWatchFile(path);
          return compiled.output || compiled.diagnostics.length > 0 ? text : null;
        },
      },
      shouldTransformCachedModule({ id, meta }: { id: string; meta: { policybind?: { stamp: string } } }) {
        return (meta.policybind && meta.policybind.stamp !== stamp(fileOf(id) ?? id)) || null;
      },
    },
  }))(undefined);
}
