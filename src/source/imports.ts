import type ts from "typescript";
import type { TypeScript } from "./typescript.js";

export interface ImportedName {
  readonly specifier: string;
  /** An export's name, `*` for the namespace, or `=` for `import x = require()`. */
  readonly name: string;
}

/** What one name of an import or re-export refers to. */
export interface Imported extends ImportedName {
  readonly typeOnly: boolean;
  readonly statement: ts.ImportDeclaration | ts.ExportDeclaration | ts.ImportEqualsDeclaration;
}

export function specifierOf(ts: TypeScript, statement: ts.Node): string | undefined {
  let literal: ts.Node | undefined;
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) literal = statement.moduleSpecifier;
  else if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)) {
    literal = statement.moduleReference.expression;
  }
  return literal && ts.isStringLiteralLike(literal) ? literal.text : undefined;
}

/** What `declaration` imports or re-exports, if it does. */
export function importedBy(ts: TypeScript, declaration: ts.Node): Imported | undefined {
  let name: string;
  if (ts.isImportSpecifier(declaration) || ts.isExportSpecifier(declaration)) {
    name = (declaration.propertyName ?? declaration.name).text;
  } else if (ts.isNamespaceImport(declaration) || ts.isNamespaceExport(declaration)) name = "*";
  else if (ts.isImportClause(declaration)) name = "default";
  else if (ts.isImportEqualsDeclaration(declaration)) name = "=";
  else return undefined;

  const statement = ts.findAncestor(declaration, ts.isStatement) as Imported["statement"];
  const specifier = specifierOf(ts, statement);
  if (specifier === undefined) return undefined;
  return { specifier, name, statement, typeOnly: ts.isTypeOnlyImportOrExportDeclaration(declaration) };
}

/** The names that an import or export statement lists in braces. */
export function namedElements(
  ts: TypeScript,
  statement: ts.Node,
): readonly (ts.ImportSpecifier | ts.ExportSpecifier)[] | undefined {
  const clause = ts.isImportDeclaration(statement)
    ? statement.importClause?.namedBindings
    : ts.isExportDeclaration(statement)
      ? statement.exportClause
      : undefined;
  return clause && "elements" in clause ? clause.elements : undefined;
}

export function isTypeOnlyStatement(ts: TypeScript, statement: Imported["statement"]): boolean {
  return ts.isImportDeclaration(statement) ? (statement.importClause?.isTypeOnly ?? false) : statement.isTypeOnly;
}
