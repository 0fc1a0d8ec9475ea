// Finds the object literals that an expression in a configuration file comes to.
import type ts from "typescript";
import type { Module } from "../../source/module.js";
import { unwrap, walk } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";

/** The declaration, in this file, that a name refers to. */
export const declarationOf = (ts: TypeScript, module: Module, node: ts.Node): ts.Node | undefined =>
  ts.isIdentifier(node) ? module.scopes.find(node.text, node, "value")[0] : undefined;

/** An expression, or what the variable or function that it names is declared as. */
export function valueOf(ts: TypeScript, module: Module, expression: ts.Expression): ts.Node {
  const node = unwrap(ts, expression);
  const declaration = declarationOf(ts, module, node);
  if (declaration && ts.isFunctionDeclaration(declaration)) return declaration;
  const value = declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  return value ? unwrap(ts, value) : node;
}

function resultsOf(ts: TypeScript, { body }: ts.FunctionLikeDeclaration): ts.Expression[] {
  if (!body) return [];
  if (!ts.isBlock(body)) return [body];
  const results: ts.Expression[] = [];
  walk(ts, body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) results.push(node.expression);
    return !ts.isFunctionLike(node);
  });
  return results;
}

const isFunction = (ts: TypeScript, node: ts.Node): node is ts.FunctionLikeDeclaration =>
  ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isFunctionDeclaration(node);

function partsOfCall(ts: TypeScript, module: Module, call: ts.CallExpression): readonly ts.Node[] {
  const callee = valueOf(ts, module, call.expression);
  if (isFunction(ts, callee)) return [callee];
  const name = callee.getText();
  if (ts.isPropertyAccessExpression(callee) && /^(?:map|flatMap)$/.test(callee.name.text)) return call.arguments;
  if (ts.isPropertyAccessExpression(callee) && /^(?:filter|flat)$/.test(callee.name.text)) return [callee.expression];
  if (/(?:^|\.)define\w+$/.test(name)) return call.arguments.slice(0, 1);
  // Vite's and webpack's join the lists that they merge.
  return /^(?:mergeConfig|merge)$/.test(name) ? call.arguments.slice(-1) : [];
}

function partsOf(ts: TypeScript, module: Module, node: ts.Node): readonly ts.Node[] {
  if (isFunction(ts, node)) return resultsOf(ts, node);
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isSpreadElement(node) || ts.isAwaitExpression(node)) return [node.expression];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isBinaryExpression(node)) return node.operatorToken.getText() === "&&" ? [node.right] : [];
  if (ts.isCallExpression(node)) return partsOfCall(ts, module, node);
  const value = valueOf(ts, module, node as ts.Expression);
  return value === node ? [] : [value];
}

/** Through variables, functions, arrays and conditions. Nothing, unless every way ends in a literal. */
export function objectsOf(
  ts: TypeScript,
  module: Module,
  nodes: readonly ts.Node[],
  depth = 0,
): ts.ObjectLiteralExpression[] | undefined {
  if (nodes.length === 0 || depth > 16) return undefined;
  const found = nodes.map((node) =>
    ts.isObjectLiteralExpression(node) ? [node] : objectsOf(ts, module, partsOf(ts, module, node), depth + 1),
  );
  return found.every((one) => one !== undefined) ? [...new Set(found.flat())] : undefined;
}

/** What a configuration file exports. */
export function exportedBy(ts: TypeScript, { source, exports }: Module): ts.Node[] {
  for (const statement of source.statements) {
    if (ts.isExportAssignment(statement)) return [statement.expression];
    if (ts.isFunctionDeclaration(statement) && exports.get("default")?.includes(statement)) return [statement];
    const assignment = ts.isExpressionStatement(statement) ? statement.expression : undefined;
    if (assignment && ts.isBinaryExpression(assignment) && assignment.left.getText() === "module.exports") {
      return [assignment.right];
    }
  }
  return [];
}
