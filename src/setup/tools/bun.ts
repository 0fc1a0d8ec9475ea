import { isTypeScript } from "../../source/paths.js";
import { lineEndOf } from "../edit/literals.js";
import { wireBunRun } from "./loader.js";
import type { Wire } from "./wiring.js";

const entry = '"policybind/bun"';

/** bunfig.toml, with ours first among what `bun test` preloads. */
function withPreload(text: string): string {
  const lineEnd = lineEndOf(text);
  const table = /^[ \t]*\[test\].*(?:\r?\n(?![ \t]*\[[\w.]+\]).*)*/m.exec(text)?.[0];
  if (table === undefined)
    return `${text.trimEnd()}${text ? lineEnd + lineEnd : ""}[test]${lineEnd}preload = [${entry}]${lineEnd}`;
  const edited = /^\s*preload\s*=/m.test(table)
    ? table.replace(/^(\s*preload\s*=\s*)("[^"]*"|'[^']*')/m, "$1[$2]").replace(/^\s*preload\s*=\s*\[/m, `$&${entry}, `)
    : table.replace(/.*/, `$&${lineEnd}preload = [${entry}]`);
  return text.replace(table, () => edited);
}

export const wireBun: Wire = (step, wiring) => {
  if (step.args[0] === "test") {
    const file = wiring.draft.file(step.pathOf("-c", "--config") ?? step.resolve("bunfig.toml"));
    if (!file.text.includes(entry.slice(1, -1))) {
      file.text = withPreload(file.text);
      file.notes.push(`bun test preloads ${entry.slice(1, -1)}`);
    }
    return { binds: "test" };
  }
  if (step.args[0] !== "build") return wireBunRun(step, wiring);
  if (!step.args.some(isTypeScript)) return undefined;
  return {
    effect: "ships",
    reason: "`bun build` takes no plugins",
    advice: "Call Bun.build from a script, with the plugin policybind/bun.",
    output: step.pathOf("--outdir", "--outfile"),
  };
};
