import type ts from "typescript";
import type { TypeScript } from "../../compiler/index.js";

const hoisted = new Set(["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"]);

/** Moves `jest.mock()` and its kin above the imports, as babel-jest and ts-jest do, so that older tests keep working. */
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

  return () => (file) => {
    const names = ["jest", ...namesOfJest(file)];
    const isHoisted = (call: ts.Expression): boolean =>
      ts.isCallExpression(call) &&
      ts.isPropertyAccessExpression(call.expression) &&
      hoisted.has(call.expression.name.text) &&
      (names.includes(call.expression.expression.getText(file)) || isHoisted(call.expression.expression));
    const mocks = file.statements.filter((one) => ts.isExpressionStatement(one) && isHoisted(one.expression));
    if (mocks.length === 0) return file;
    const isDirective = (one: ts.Statement): boolean =>
      ts.isExpressionStatement(one) && ts.isStringLiteral(one.expression);
    const leading = [...file.statements.filter(isDirective), ...file.statements.filter(isGlobals), ...mocks];
    return ts.factory.updateSourceFile(file, [...new Set([...leading, ...file.statements])]);
  };
}
