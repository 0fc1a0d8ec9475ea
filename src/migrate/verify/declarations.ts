import type ts from "typescript";
import type { Codebase } from "../codebase.js";

/** Not a code of the catalogue: it stands in the reason of one. */
export const changedDeclaration = "published types";

/** Where in the original of a source there is something that `program` declares otherwise. */
export function changedDeclarationIn(codebase: Codebase, path: string, program: ts.Program): ts.Node | undefined {
  const { ts, programs } = codebase;
  const after = new Set(programs.declarationsOf(path, program).map((statement) => statement.getText()));
  const changed = programs.declarationsOf(path).filter((statement) => !after.has(statement.getText()));
  if (changed.length === 0) return undefined;
  const { source, scopes } = codebase.file(path)!.module;
  const [declaration] = changed.flatMap((statement) => {
    const [first] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement];
    const { name } = first as ts.NamedDeclaration;
    return name ? scopes.find(name.getText(), source, "value") : [];
  });
  return declaration ?? source;
}
