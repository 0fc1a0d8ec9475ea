import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { callOf, isMemberAccess, isWritten, outermost, unwrap } from "../../source/syntax.js";
import { problem } from "../problems.js";
import type { Programs } from "../programs.js";
import type { Origin } from "./model.js";
import { needsReceiver } from "./receivers.js";

/** Why a use of a member must stay as it is, if it must. */
export function obstacleTo(
  { ts }: Analysis,
  node: ts.Node,
  origin: Origin,
  api: string,
  programs: Programs,
): Diagnostic | undefined {
  const unsupported = (how: string): Diagnostic => problem("unsupportedUse", node, { api, how });
  if (origin.isLazy) return problem("lazilyLoaded", node, { api });
  if (ts.isBindingElement(node)) {
    const isPlain = ts.isVariableDeclaration(node.parent.parent) && !node.getText().includes("=");
    return isPlain ? undefined : unsupported("is destructured with a default value, or in a nested pattern");
  }
  const { parent } = outermost(ts, node);
  const isGlobal = origin.root.module === undefined;
  const isBareGlobal = isGlobal && origin.path.length === 0;
  if (ts.isDeleteExpression(parent)) return problem("replaced", node, { api });
  if (isWritten(ts, node)) {
    const isFunction = programs.typeOf(node).getNonNullableType().getCallSignatures().length > 0;
    if (isFunction || origin.path.length === 0 || origin.root.name === "*") return problem("replaced", node, { api });
  }
  if (ts.isTypeOfExpression(parent) && isBareGlobal) return problem("presenceCheck", node, { api });
  if (ts.isHeritageClause(parent.parent)) return unsupported("is a base class, which is fixed when the module loads");
  if (ts.isJsxOpeningLikeElement(parent) || ts.isDecorator(parent) || ts.isDecorator(parent.parent)) {
    return unsupported("is used as a JSX tag or a decorator");
  }
  for (let at: ts.Node = node; isMemberAccess(ts, at); at = unwrap(ts, at.expression)) {
    if (at.questionDotToken) return unsupported("is read with `?.` from an object that may not exist");
  }
  const call = callOf(ts, node);
  if (call && needsReceiver(origin.source) && (!ts.isCallExpression(call) || call.questionDotToken)) {
    return unsupported("needs its object as `this`, which a binding can supply only for a plain call");
  }
  const hasComment = /\/[/*]/.test(node.getText());
  const staysInPlace = ts.isPropertyAccessExpression(node) && !/\/[/*]/.test(node.expression.getText());
  return hasComment && !staysInPlace ? unsupported("has a comment inside it, which would be lost") : undefined;
}
