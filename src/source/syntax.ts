import type ts from "typescript";
import type { TypeScript } from "./typescript.js";

/** Visits `root` and all under it in source order, without recursion. `enter` returns false to skip a node's children. */
export function walk(ts: TypeScript, root: ts.Node, enter: (node: ts.Node) => boolean | void): void {
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node; (node = pending.pop());) {
    if (enter(node) === false) continue;
    ts.forEachChild(node, collect);
    while (children.length > 0) pending.push(children.pop()!);
  }
}

export function contains(ts: TypeScript, root: ts.Node, kind: ts.SyntaxKind): boolean {
  let found = false;
  walk(ts, root, (node) => !(found ||= node.kind === kind));
  return found;
}

export const isInside = (node: ts.Node, outer: ts.Node): boolean =>
  node.getSourceFile() === outer.getSourceFile() && node.pos >= outer.pos && node.end <= outer.end;

export function hasModifier(ts: TypeScript, node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

/** Parentheses, assertions and `satisfies`: syntax that leaves a value as it is. */
function isWrapper(ts: TypeScript, node: ts.Node): node is ts.ParenthesizedExpression {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

export function unwrap(ts: TypeScript, expression: ts.Expression): ts.Expression {
  while (isWrapper(ts, expression)) expression = expression.expression;
  return expression;
}

/** The node with all the wrappers around it. */
export function outermost(ts: TypeScript, node: ts.Node): ts.Node {
  while (isWrapper(ts, node.parent)) node = node.parent;
  return node;
}

/** The text of a property's name, unless it is computed at run time. */
export function propertyName(ts: TypeScript, name: ts.Node | undefined): string | undefined {
  if (name && ts.isComputedPropertyName(name))
    return ts.isStringLiteralLike(name.expression) ? name.expression.text : undefined;
  return name && (ts.isMemberName(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name))
    ? name.text
    : undefined;
}

export type MemberAccess = ts.PropertyAccessExpression | ts.ElementAccessExpression;

export const isMemberAccess = (ts: TypeScript, node: ts.Node): node is MemberAccess =>
  ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);

/** `name` in `a.name` or `a["name"]`. */
export function accessedName(ts: TypeScript, access: MemberAccess): string | undefined {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  return ts.isStringLiteralLike(access.argumentExpression) ? access.argumentExpression.text : undefined;
}

/** The access that has `node` as its object. */
export function accessOn(ts: TypeScript, node: ts.Node): MemberAccess | undefined {
  const outer = outermost(ts, node);
  return isMemberAccess(ts, outer.parent) && outer.parent.expression === outer ? outer.parent : undefined;
}

/** `a.b.c` as `a` and `["b", "c"]`. */
export function splitPath(
  ts: TypeScript,
  node: ts.Expression | ts.EntityName,
): { root: ts.Expression; path: string[] } {
  const path: string[] = [];
  for (;;) {
    if (ts.isQualifiedName(node)) {
      path.unshift(node.right.text);
      node = node.left;
      continue;
    }
    node = unwrap(ts, node);
    const name = isMemberAccess(ts, node) ? accessedName(ts, node) : undefined;
    if (name === undefined) return { root: node, path };
    path.unshift(name);
    node = (node as MemberAccess).expression;
  }
}

/** The call or tagged template that has `node` as its function. */
export function callOf(ts: TypeScript, node: ts.Node): ts.CallExpression | ts.TaggedTemplateExpression | undefined {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isCallExpression(parent)) return parent.expression === outer ? parent : undefined;
  return ts.isTaggedTemplateExpression(parent) && parent.tag === outer ? parent : undefined;
}

export function isConst(ts: TypeScript, node: ts.VariableDeclaration | ts.BindingElement): boolean {
  return (ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
}

/** Whether `node` is, or is inside, something declared with `declare` or in a declaration file. */
export function isAmbient(ts: TypeScript, node: ts.Node): boolean {
  return !!ts.findAncestor(node, (at) =>
    ts.isSourceFile(at) ? at.isDeclarationFile : hasModifier(ts, at, ts.SyntaxKind.DeclareKeyword),
  );
}

export function boundNames(ts: TypeScript, name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(ts, element.name) : []));
}

/** `"a"` in `import("a")`, or in the like call of `loader`. */
export function importedSpecifier(
  ts: TypeScript,
  node: ts.Expression,
  loader = "import",
): ts.StringLiteralLike | undefined {
  const call = unwrap(ts, node);
  if (!ts.isCallExpression(call) || !call.arguments[0] || !ts.isStringLiteralLike(call.arguments[0])) return undefined;
  const isImport = call.expression.kind === ts.SyntaxKind.ImportKeyword;
  return (isImport ? "import" : (call.expression as ts.Identifier).text) === loader ? call.arguments[0] : undefined;
}

/** `"a"` in `await import("a")` or `require("a")`. */
export const loadedSpecifier = (ts: TypeScript, node: ts.Expression): ts.StringLiteralLike | undefined =>
  ts.isAwaitExpression(node) ? importedSpecifier(ts, node.expression) : importedSpecifier(ts, node, "require");

/** A literal that is the same whenever it is evaluated. */
export function isPrimitiveLiteral(ts: TypeScript, node: ts.Expression): boolean {
  const { TrueKeyword, FalseKeyword, NullKeyword, MinusToken } = ts.SyntaxKind;
  if (ts.isPrefixUnaryExpression(node)) return node.operator === MinusToken && ts.isNumericLiteral(node.operand);
  const isKeyword = node.kind === TrueKeyword || node.kind === FalseKeyword || node.kind === NullKeyword;
  return isKeyword || ts.isStringLiteralLike(node) || ts.isNumericLiteral(node) || ts.isBigIntLiteral(node);
}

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

export const isIdentifierName = (text: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
