import type { Holders, TakenMember } from "../analyse/plan.js";
import type { Editor } from "./edits.js";

/**
 * Removes `const T = policy<T>()`, and turns `const { a, b } = T` into `const a = ..., b = ...`. `valueOf` gives the
 * text for a member, or nothing to drop it.
 */
export function rewriteHolders(
  editor: Editor,
  { node: list, declarations }: Holders,
  valueOf: (taken: TakenMember) => string | undefined,
): void {
  const kept: { start: number; end: number }[] = [];
  for (const declaration of list.declarations) {
    const members = declarations.get(declaration);
    if (!members) kept.push({ start: declaration.getStart(), end: declaration.end });
    for (const taken of members ?? []) {
      const value = valueOf(taken);
      if (value === undefined) continue;
      const { name, initializer, end } = taken.element;
      kept.push({ start: name.getStart(), end });
      // An array pattern keeps the meaning of the default.
      editor.patch.wrap(name.getStart(), end, initializer ? "[" : "", initializer ? `] = [${value}]` : ` = ${value}`);
    }
  }
  if (kept.length > 0) editor.keepOnly(list.declarations[0]!.getStart(), list.end, kept);
  else if (editor.ts.isVariableStatement(list.parent)) editor.removeStatement(list.parent);
  else editor.patch.replace(list.getStart(), list.end, "");
}
