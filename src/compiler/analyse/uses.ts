import type ts from "typescript";
import { callOf, isAssignment, isMemberAccess, isWritten, outermost } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";
import type { Use } from "./plan.js";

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
