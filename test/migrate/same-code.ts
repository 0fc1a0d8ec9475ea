import ts from "typescript";

/**
 * A bundle's statements with the names of variables taken out, and with imports written where they are used. Two
 * bundles give the same if they are the same code up to names and the order of imports.
 */
export function withoutNames(code: string): string {
  const source = ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest, true);
  const options = { allowJs: true, noLib: true, noResolve: true, types: [] };
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => source };
  const checker = ts.createProgram(["bundle.js"], options, host).getTypeChecker();
  const numbers = new Map<ts.Symbol, number>();

  function variable(node: ts.Identifier): string {
    const symbol = checker.resolveName(node.text, node, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false);
    const declaration = symbol?.declarations?.[0];
    if (!symbol || !declaration || ts.isIdentifier(declaration)) return node.text;
    const statement = ts.findAncestor(declaration, ts.isImportDeclaration);
    if (!statement) return `v${numbers.get(symbol) ?? numbers.set(symbol, numbers.size).size - 1}`;
    const name = ts.isImportSpecifier(declaration) ? (declaration.propertyName ?? declaration.name).text : "";
    return `<${statement.moduleSpecifier.getText()} ${name || ts.SyntaxKind[declaration.kind]}>`;
  }

  function identifier(node: ts.Identifier): string {
    const { parent } = node;
    const { name, propertyName, label } = parent as { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
    const isShorthand =
      ts.isShorthandPropertyAssignment(parent) ||
      (ts.isBindingElement(parent) &&
        ts.isObjectBindingPattern(parent.parent) &&
        !propertyName &&
        !parent.dotDotDotToken);
    if (isShorthand && name === node) return `${node.text} : ${variable(node)}`;
    if (ts.isExportSpecifier(parent)) return node === (propertyName ?? name) ? variable(node) : node.text;
    const isProperty =
      ts.isPropertyAccessExpression(parent) || ts.isObjectLiteralElement(parent) || ts.isClassElement(parent);
    if (label === node) return "label";
    return propertyName === node || (isProperty && name === node) ? node.text : variable(node);
  }

  const privateNames = new Map<string, number>();
  function print(node: ts.Node): string {
    if (ts.isIdentifier(node)) return identifier(node);
    if (ts.isPrivateIdentifier(node)) {
      return `#${privateNames.get(node.text) ?? privateNames.set(node.text, privateNames.size).size - 1}`;
    }
    return node.getChildCount() === 0 ? node.getText() : node.getChildren().map(print).join(" ");
  }

  // A minifier joins neighbouring declarations, unless an import stands between them.
  return source.statements
    .filter((statement) => !ts.isImportDeclaration(statement))
    .flatMap((statement): readonly ts.Node[] =>
      ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement],
    )
    .map(print)
    .join("\n");
}
