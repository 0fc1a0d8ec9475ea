import type { Draft } from "../draft.js";
import type { Survey } from "../survey.js";
import type { Compilation } from "./compilations.js";
import { Tsconfig } from "./tsconfig.js";

/** The package's tsconfigs, before any edit. */
export function tsconfigsOf(draft: Draft, survey: Survey, compilations: readonly Compilation[]): Tsconfig[] {
  const found = draft.ts.sys.readDirectory(survey.folder, [".json"], [], ["tsconfig*", "*/tsconfig*", "*/*/tsconfig*"]);
  const named = compilations.flatMap(({ configs }) => configs.map(({ path }) => path));
  return [...new Set([...found, ...named])].map((path) => new Tsconfig(draft, path));
}

/** Gives its former `exclude` to each tsconfig that would lose files, or compile its own output, by inheriting a new one. */
export function shieldHeirs(survey: Survey, heirs: readonly Tsconfig[]): void {
  for (const before of heirs) {
    if (before.project.diagnostics.length > 0 || before.json.get("exclude") !== undefined) continue;
    const now = before.reread();
    if (String(now.list("exclude")) === String(before.list("exclude"))) continue;
    const isHurt =
      String(now.files) !== String(before.files) ||
      before.exclude.some((pattern) => !now.exclude.includes(pattern)) ||
      before.testFiles(survey.folder).length > 0;
    if (!isHurt) continue;
    now.json.set(["exclude"], before.exclude);
    now.json.note("has its own exclude, so that it keeps the files that it has");
  }
}
