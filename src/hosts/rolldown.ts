import { rollupLikePlugin } from "./bundlers/rollup-like.js";
import { CachedCompiler } from "./cached-compiler.js";
import { findProject, type Options } from "./shared/project.js";

/**
 * The Rolldown plugin. `project` is relative to Rolldown's `cwd`.
 *
 * @example
 * export default { input: "src/main.ts", plugins: [policybind({ project: "tsconfig.json" })] };
 */
export default function policybind(options?: Options): { name: string } {
  let compiler: CachedCompiler | undefined;
  const plugin = {
    ...rollupLikePlugin({ title: "Rolldown", compiler: () => compiler }),
    options({ cwd = process.cwd() }: { cwd?: string }) {
      compiler ??= new CachedCompiler({ project: findProject(options, cwd) });
    },
  };
  return plugin;
}
