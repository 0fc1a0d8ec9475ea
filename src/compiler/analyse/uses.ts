import type ts from "typescript";
import { callOf, isMemberAccess, outermost } from "../modules/syntax.js";
import type { TypeScript } from "../typescript.js";
import type { Use } from "./plan.js";

export function isAssignment(ts: TypeScript, operator: ts.SyntaxKind): boolean {
  return operator >= ts.SyntaxKind.FirstAssignment && operator <= ts.SyntaxKind.LastAssignment;
}

/** Whether `node` is assigned, in any form. */
export function isWritten(ts: TypeScript, node: ts.Node): boolean {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent)) return parent.left === outer && isAssignment(ts, parent.operatorToken.kind);
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === outer;
  if (ts.isArrayLiteralExpression(parent)) return isWritten(ts, parent);
  if (ts.isPropertyAssignment(parent)) return parent.initializer === outer && isWritten(ts, parent.parent);
  if (ts.isSpreadElement(parent)) return ts.isArrayLiteralExpression(parent.parent) && isWritten(ts, parent.parent);
  const isInPattern =
    ts.isSpreadAssignment(parent) || (ts.isShorthandPropertyAssignment(parent) && parent.name === outer);
  return isInPattern && isWritten(ts, parent.parent);
}

export function useOf(ts: TypeScript, node: ts.Node): Use {
  if (callOf(ts, node)) return "call";
  if (isWritten(ts, node)) return "write";
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isNewExpression(parent) && parent.expression === outer) return "new";
  return isConsumed(ts, outer) ? "read" : "take";
}

function isConsumed(ts: TypeScript, node: ts.Node): boolean {
  const { parent } = node;
  const { SyntaxKind } = ts;
  if (ts.isBinaryExpression(parent)) {
    const operator = parent.operatorToken.kind;
    if (operator === SyntaxKind.AmpersandAmpersandToken && parent.left === node) return true;
    const passesOn = [
      SyntaxKind.AmpersandAmpersandToken,
      SyntaxKind.BarBarToken,
      SyntaxKind.QuestionQuestionToken,
      SyntaxKind.CommaToken,
    ];
    return passesOn.includes(operator) ? isConsumed(ts, outermost(ts, parent)) : !isAssignment(ts, operator);
  }
  if (ts.isConditionalExpression(parent)) return parent.condition === node || isConsumed(ts, outermost(ts, parent));
  if (ts.isVariableDeclaration(parent)) return !ts.isIdentifier(parent.name);
  if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
  if (ts.isReturnStatement(parent) || ts.isExportAssignment(parent)) return false;
  return (
    ts.isStatement(parent) ||
    ts.isCaseClause(parent) ||
    isMemberAccess(ts, parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isComputedPropertyName(parent)
  );
}

/** The type arguments given to `node` by the call, `new`, tag, element or instantiation that it heads. */
export function typeArgumentsOf(ts: TypeScript, node: ts.Node): ts.NodeArray<ts.TypeNode> | undefined {
  const outer = outermost(ts, node);
  const parent = outer.parent as ts.Node & {
    expression?: ts.Node;
    tag?: ts.Node;
    tagName?: ts.Node;
    typeArguments?: ts.NodeArray<ts.TypeNode>;
  };
  return (parent.expression ?? parent.tag ?? parent.tagName) === outer ? parent.typeArguments : undefined;
}

/** How a use lets the policy object out, for the message. */
export function describeEscape(ts: TypeScript, node: ts.Node): string {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return "returned";
  if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent)) return "spread";
  if (ts.isExportAssignment(parent) || ts.isExportSpecifier(parent)) return "exported";
  if (ts.isElementAccessExpression(parent) && parent.expression === outer) return "indexed by a computed key";
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return "passed as an argument";
  const isStored =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    (ts.isBinaryExpression(parent) && isAssignment(ts, parent.operatorToken.kind));
  return isStored ? "stored" : "used as a value";
}
