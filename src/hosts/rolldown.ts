import { createRolldownPlugin } from "unplugin";
import { rollupLikePlugin } from "./bundlers/rollup-like.js";
import { Session } from "./session.js";
import { findProject, type Options } from "./shared/project.js";

/**
 * The Rolldown plugin. `project` is relative to Rolldown's `cwd`.
 *
 * @example
 * export default { input: "src/main.ts", plugins: [policybind({ project: "tsconfig.json" })] };
 */
export default function policybind(options?: Options): { name: string } {
  let session: Session | undefined;
  return createRolldownPlugin(() => ({
    ...rollupLikePlugin({ session: () => session }),
    rolldown: {
      options({ cwd = process.cwd() }: { cwd?: string }) {
        session ??= new Session({ project: findProject(options, cwd) });
      },
    },
  }))(undefined);
}
