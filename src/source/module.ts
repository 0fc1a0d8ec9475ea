import type ts from "typescript";
import { positionIn, type Position } from "./diagnostic.js";
import type { TypeScript } from "./typescript.js";
import { memo } from "./files.js";
import { Scopes } from "./scopes.js";
import { boundNames, hasModifier, isAssignment, walk } from "./syntax.js";

/** A parsed file and its summary: what it exports, by syntax alone. It depends on nothing but the file's text. */
export class Module {
  readonly source: ts.SourceFile;
  readonly scopes: Scopes;
  /** For each exported name, its declarations, export specifiers or `export default` statement. */
  readonly exports = new Map<string, ts.Node[]>();
  /** The local names in `export { a, b as c }`. */
  readonly exportedLocals = new Set<string>();
  /** The `export * from` statements. */
  readonly stars: ts.ExportDeclaration[] = [];
  #assignments: ts.BinaryExpression[] | undefined;

  constructor(
    private readonly ts: TypeScript,
    readonly path: string,
    readonly text: string,
  ) {
    const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
    this.source = ts.createSourceFile(path, text, options);
    setParents(ts, this.source);
    this.scopes = new Scopes(ts, /\bvar\b/.test(text));
    for (const statement of this.source.statements) this.#summarise(ts, statement);
  }

  get assignments(): readonly ts.BinaryExpression[] {
    if (this.#assignments) return this.#assignments;
    const { ts } = this;
    const found: ts.BinaryExpression[] = [];
    walk(
      ts,
      this.source,
      (node) => void (ts.isBinaryExpression(node) && isAssignment(ts, node.operatorToken.kind) && found.push(node)),
    );
    return (this.#assignments = found);
  }

  #summarise(ts: TypeScript, statement: ts.Statement): void {
    const add = (name: string, node: ts.Node): void => void memo(this.exports, name, (): ts.Node[] => []).push(node);
    if (ts.isExportAssignment(statement)) add(statement.isExportEquals ? "export=" : "default", statement);
    else if (ts.isExportDeclaration(statement)) {
      const clause = statement.exportClause;
      if (!clause) this.stars.push(statement);
      else if (ts.isNamespaceExport(clause)) add(clause.name.text, clause);
      else {
        for (const element of clause.elements) {
          add(element.name.text, element);
          if (!statement.moduleSpecifier) this.exportedLocals.add((element.propertyName ?? element.name).text);
        }
      }
    } else if (!hasModifier(ts, statement, ts.SyntaxKind.ExportKeyword)) return;
    else if (hasModifier(ts, statement, ts.SyntaxKind.DefaultKeyword)) add("default", statement);
    else if (ts.isVariableStatement(statement)) {
      for (const declaration of statement.declarationList.declarations) {
        for (const name of boundNames(ts, declaration.name)) add(name.text, name.parent);
      }
    } else {
      const { name } = statement as ts.DeclarationStatement;
      if (name) add(name.text, statement);
    }
  }
}

/** TypeScript's own way takes a fifth of the time of parsing, since it looks for JSDoc on every node. */
function setParents(ts: TypeScript, source: ts.SourceFile): void {
  const pending: ts.Node[] = [];
  let parent: ts.Node | undefined = source;
  const adopt = (child: ts.Node): void => {
    (child as { parent?: ts.Node }).parent = parent;
    if (child.kind >= firstNode) pending.push(child);
  };
  const firstNode = ts.SyntaxKind.FirstNode;
  for (; parent; parent = pending.pop()) ts.forEachChild(parent, adopt);
}

export function positionOf(node: ts.Node): Position {
  const { fileName, text } = node.getSourceFile();
  return positionIn(fileName, text, node.getStart(), node.end);
}
