import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { isVariableUse } from "../../source/scopes.js";
import { accessedName, accessOn, isAmbient, loadedSpecifier, outermost, walk } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";

/** Visits each expression that can start a chain like `a.b.c`, in code that runs. */
export function walkValues(ts: TypeScript, root: ts.Node, visit: (node: ts.Expression) => void): void {
  const { ThisKeyword, SuperKeyword, ExtendsKeyword } = ts.SyntaxKind;
  walk(ts, root, (node) => {
    if (ts.isIdentifier(node)) return isVariableUse(ts, node) ? visit(node) : undefined;
    if (node.kind === ThisKeyword || node.kind === SuperKeyword) return visit(node as ts.Expression);
    if ((ts.isCallExpression(node) || ts.isAwaitExpression(node)) && loadedSpecifier(ts, node)) visit(node);
    if (ts.isHeritageClause(node)) return node.token === ExtendsKeyword;
    if (ts.isTypeNode(node)) return ts.isExpressionWithTypeArguments(node);
    const isTypeOrLink =
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isImportDeclaration(node) ||
      ts.isImportEqualsDeclaration(node) ||
      ts.isExportDeclaration(node) ||
      ts.isJsxClosingElement(node);
    return !isTypeOrLink && !(ts.isStatement(node) && ts.isSourceFile(node.parent) && isAmbient(ts, node));
  });
}

/** Where code that runs names a variable. */
export function mentionsOf({ ts, module }: Analysis, declaration: ts.VariableDeclaration): ts.Identifier[] {
  const name = declaration.name.getText();
  const found: ts.Identifier[] = [];
  walkValues(ts, module.source, (node) => {
    const isNamed = ts.isIdentifier(node) && node.text === name;
    if (isNamed && module.scopes.find(name, node, "value")[0] === declaration) found.push(node);
  });
  return found;
}

/** The expression that `node` may be the result of, through `||`, `??` or `?:`. */
export function choiceAround(ts: TypeScript, node: ts.Node): ts.Node | undefined {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isConditionalExpression(parent)) return parent.condition === outer ? undefined : parent;
  return ts.isBinaryExpression(parent) && ["||", "??"].includes(parent.operatorToken.getText()) ? parent : undefined;
}

/** `(provider || Date).now` */
export function isReceiverOfNow(ts: TypeScript, node: ts.Node): boolean {
  const choice = choiceAround(ts, node);
  const access = choice && accessOn(ts, choice);
  return access ? accessedName(ts, access) === "now" : choice !== undefined && isReceiverOfNow(ts, choice);
}

/** Whether a value is put where other code will use it in place of the global. */
export function mayBeKept(ts: TypeScript, node: ts.Node): boolean {
  const { parent } = outermost(ts, node);
  const isAssigned = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  const isInitial = ts.isParameter(parent) || ts.isPropertyDeclaration(parent) || ts.isVariableDeclaration(parent);
  return isAssigned || isInitial || choiceAround(ts, node) !== undefined;
}

export function isCompared(ts: TypeScript, node: ts.Node): boolean {
  const { parent } = outermost(ts, node);
  return ts.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operatorToken.getText());
}

/** Whether a value is only tested, as in `typeof process` or `process && ...`. */
export function isInspected(ts: TypeScript, node: ts.Node): boolean {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent)) {
    const operator = parent.operatorToken.getText();
    if (operator === "&&") return parent.left === outer || isInspected(ts, parent);
    return /^(?:[!=]==?|in|instanceof)$/.test(operator);
  }
  if (ts.isConditionalExpression(parent)) return parent.condition === outer;
  return ts.isTypeOfExpression(parent) || ts.isPrefixUnaryExpression(parent) || ts.isIfStatement(parent);
}
