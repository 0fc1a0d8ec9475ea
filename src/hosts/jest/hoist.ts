import type ts from "typescript";
import type { TypeScript } from "../../compiler/index.js";

const hoisted = new Set(["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"]);

/** Moves `jest.mock()` and its kin to the top of their file or block, as babel-jest and ts-jest do, so that older tests keep working. */
export function hoistMocks(ts: TypeScript): ts.TransformerFactory<ts.SourceFile> {
  const isGlobals = (statement: ts.Statement): statement is ts.ImportDeclaration =>
    ts.isImportDeclaration(statement) && (statement.moduleSpecifier as ts.StringLiteral).text === "@jest/globals";

  function namesOfJest(file: ts.SourceFile): string[] {
    return file.statements.filter(isGlobals).flatMap(({ importClause }) => {
      const bindings = importClause?.namedBindings;
      if (!bindings) return [];
      if (ts.isNamespaceImport(bindings)) return [`${bindings.name.text}.jest`];
      return bindings.elements
        .filter((one) => (one.propertyName ?? one.name).text === "jest")
        .map((one) => one.name.text);
    });
  }

  return (context) => (file) => {
    const names = ["jest", ...namesOfJest(file)];
    const nameOf = (node: ts.Expression): string =>
      ts.isPropertyAccessExpression(node)
        ? `${nameOf(node.expression)}.${node.name.text}`
        : ts.isIdentifier(node)
          ? node.text
          : "";
    const isHoisted = (call: ts.Expression): boolean =>
      ts.isCallExpression(call) &&
      ts.isPropertyAccessExpression(call.expression) &&
      hoisted.has(call.expression.name.text) &&
      (names.includes(nameOf(call.expression.expression)) || isHoisted(call.expression.expression));
    const isDirective = (one: ts.Statement): boolean =>
      ts.isExpressionStatement(one) && ts.isStringLiteral(one.expression);
    function reorder(statements: readonly ts.Statement[]): readonly ts.Statement[] {
      const mocks = statements.filter((one) => ts.isExpressionStatement(one) && isHoisted(one.expression));
      if (mocks.length === 0) return statements;
      return [
        ...new Set([...statements.filter(isDirective), ...statements.filter(isGlobals), ...mocks, ...statements]),
      ];
    }
    function visit(written: ts.Node): ts.Node {
      const node = ts.visitEachChild(written, visit, context);
      if (ts.isSourceFile(node)) return ts.factory.updateSourceFile(node, reorder(node.statements));
      return ts.isBlock(node) ? ts.factory.updateBlock(node, reorder(node.statements)) : node;
    }
    return visit(file) as ts.SourceFile;
  };
}
