// TypeScript accepts `f<X>` only if the type of `f` is generic, and that type comes from an annotation or an initialiser.
// Following those back shows whether a value that the build cannot name may be a template, or a wrapper of one.
import { isBuiltin } from "node:module";
import type ts from "typescript";
import { memo } from "../../source/files.js";
import { specifierOf } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import {
  accessedName,
  importedSpecifier,
  isMemberAccess,
  propertyName,
  splitPath,
  unwrap,
  walk,
} from "../../source/syntax.js";
import type { Context } from "./context.js";
import {
  resolveExport,
  resolveImport,
  resolveImportType,
  resolveName,
  resolveType,
  roleOf,
  type Entity,
} from "./names.js";
import { policyParametersOf } from "./templates.js";
import { initialValueOf, resolveValue } from "./values.js";

/** The steps from a node to the value in question: names of members, a function's `result`, or one of its parameters. */
type Route = readonly string[];
const [result, parameter] = ["()", "(_)"];

/** Only the host knows where such an import leads. One with a scheme, as in `bun:test`, is the platform's. */
export const isUnresolved = (specifier: string): boolean => !isBuiltin(specifier) && !/^[a-z]+:/.test(specifier);

/** Whether this is plainly a class or a generic function that takes no policy. Another function may be cast to a template. */
export function isOrdinary(context: Context, entity: Entity): boolean {
  const { ts } = context;
  if (entity.kind !== "declared") return entity.kind === "module" || !isUnresolved(entity.specifier);
  const takesNone = (node: ts.Node): boolean =>
    ts.isClassLike(node) || (ts.isFunctionLike(node) && node.typeParameters)
      ? policyParametersOf(context, entity.module, node).length === 0
      : ts.isModuleDeclaration(node) || (ts.isFunctionDeclaration(node) && entity.nodes.length > 1);
  return !roleOf(entity) && entity.nodes.every((node) => takesNone(initialValueOf(context, node) ?? node));
}

/** A generic that takes a policy, from which `callee` may come. Unless it `followsCalls`, their results count as unknown. */
export function originOf(context: Context, callee: ts.Expression, followsCalls: boolean): ts.Node | undefined {
  const { ts } = context;
  const seen = new Map<ts.Node, Set<string>>();
  const pending: [ts.Node, Route][] = [];
  let origin: ts.Node | undefined;

  function visit(node: ts.Node | undefined, route: Route): void {
    const routes = node && memo(seen, node, () => new Set<string>());
    if (!routes || route.length > 8 || routes.size > 20 || routes.has(route.join())) return;
    routes.add(route.join());
    pending.push([node, route]);
  }
  function enter(entity: Entity | undefined, route: Route): void {
    if (!entity || entity.kind === "external" || !context.mayHaveTemplates(entity.module.path)) return;
    for (const node of entity.kind === "module" ? [entity.module.source] : entity.nodes) visit(node, route);
  }
  /** A member that is not the one wanted may still contain it, as `Object.values` or a computed key would show. */
  function members(list: readonly ts.NamedDeclaration[], route: Route): void {
    for (const member of list) {
      const isWanted = ts.isIndexSignatureDeclaration(member) || propertyName(ts, member.name) === route[0];
      visit(member, isWanted ? route.slice(1) : route);
    }
  }
  /** `name = …`, `name.member = …` and `this.member = …` give a type to what has no annotation. */
  function assigned(module: Module, name: string | undefined, scope: ts.Node, route: Route): void {
    for (const { left, right } of module.assignments) {
      const { root, path } = splitPath(ts, left);
      const isInside = left.pos >= scope.pos && left.end <= scope.end;
      if (isInside && root.getText() === name && path.every((step, at) => step === route[at]))
        visit(right, route.slice(path.length));
    }
  }
  function signature(module: Module, node: ts.SignatureDeclaration, route: Route): void {
    if (route[0] === parameter) return node.parameters.forEach(({ type }) => visit(type, route.slice(1)));
    if (ts.isFunctionDeclaration(node)) assigned(module, node.name?.text, node.parent, route);
    if (route[0] !== result && node.typeParameters) return;
    const rest = route[0] === result ? route.slice(1) : route;
    const { body } = node as ts.FunctionLikeDeclaration;
    if (node.type || !body || !ts.isBlock(body)) return visit(node.type ?? body, rest);
    walk(ts, body, (inner) => {
      if (ts.isReturnStatement(inner) || ts.isYieldExpression(inner)) visit(inner.expression, rest);
      return !ts.isFunctionLike(inner);
    });
  }
  /** What goes into a call may come out of it, in its result or through a callback. */
  function inputs(module: Module, call: ts.CallExpression | ts.NewExpression, route: Route, except?: ts.Node): void {
    const head = unwrap(ts, call.expression);
    if (isMemberAccess(ts, head) && !resolveValue(context, module, head)) visit(head.expression, route);
    for (const input of [...(call.arguments ?? []), ...(call.typeArguments ?? [])])
      if (input !== except) visit(input, route);
  }
  function contextual(module: Module, owner: ts.Node, route: Route): void {
    const holder = ts.findAncestor(
      owner.parent,
      (at) => ts.isCallOrNewExpression(at) || ts.isStatement(at) || !!(at as ts.HasType).type,
    );
    if (!holder || !ts.isCallOrNewExpression(holder))
      return visit((holder as ts.HasType | undefined)?.type, [parameter, ...route]);
    visit(holder.expression, [parameter, parameter, ...route]);
    inputs(module, holder, route, owner);
  }

  function step(module: Module, node: ts.Node, route: Route): void {
    const isGeneric = ts.isFunctionLike(node) || ts.isClassLike(node);
    if (isGeneric && route.length === 0 && policyParametersOf(context, module, node).length > 0) origin ??= node;
    else if (ts.isFunctionLike(node)) signature(module, node, route);
    else if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node)) {
      const rest = route[0] === result && ts.isClassLike(node) ? route.slice(1) : route;
      if (ts.isClassLike(node) && rest.length === 0) return;
      members(node.members, rest);
      if (!ts.isTypeLiteralNode(node)) node.heritageClauses?.forEach((clause) => visit(clause, rest));
      if (!ts.isClassLike(node)) return;
      members(
        node.members.filter(ts.isConstructorDeclaration).flatMap(({ parameters }) => parameters),
        rest,
      );
      assigned(module, "this", node, rest);
    } else if (ts.isObjectLiteralExpression(node)) members(node.properties, route);
    else if (ts.isSourceFile(node)) {
      if (route.length > 0) return enter(resolveExport(context, module, route[0]!, "value"), route.slice(1));
      for (const name of module.exports.keys()) enter(resolveExport(context, module, name, "value"), route);
      for (const star of module.stars) visit(context.moduleOf(specifierOf(ts, star)!, module)?.source, route);
    } else if (ts.isIdentifier(node)) enter(resolveName(context, module, node, "value"), route);
    else if (ts.isQualifiedName(node)) visit(node.left, [node.right.text, ...route]);
    else if (isMemberAccess(ts, node)) {
      const name = accessedName(ts, node);
      enter(resolveValue(context, module, node), route);
      visit(node.expression, name === undefined ? route : [name, ...route]);
    } else if (ts.isCallOrNewExpression(node)) {
      const specifier = (importedSpecifier(ts, node) ?? importedSpecifier(ts, node, "require"))?.text;
      if (specifier !== undefined)
        return enter(resolveImport(context, module, { specifier, name: "*" }, "value"), route);
      if (!followsCalls) return;
      visit(node.expression, [result, ...route]);
      inputs(module, node, route);
    } else if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword) {
      const isMember = (at: ts.Node): boolean => !!at.parent && ts.isClassElement(at);
      visit(ts.findAncestor(node, isMember)?.parent, route);
    } else if (ts.isTypeReferenceNode(node) || ts.isImportTypeNode(node) || ts.isExpressionWithTypeArguments(node)) {
      const isValue = ts.isExpressionWithTypeArguments(node) && !ts.isPartOfTypeNode(node);
      // An instantiation takes no more type arguments, but its members may.
      if (isValue) return route.length > 0 ? visit(node.expression, route) : undefined;
      const isQuery = ts.isImportTypeNode(node) && node.isTypeOf;
      const names = isQuery && node.qualifier ? node.qualifier.getText().split(".") : [];
      enter(isQuery ? resolveImportType(context, module, node) : resolveType(context, module, node), [
        ...names,
        ...route,
      ]);
      const isMemberType = ts.isTypeReferenceNode(node) && !/^(?:Array|Promise|Map|Set)$/.test(node.typeName.getText());
      for (const argument of node.typeArguments ?? [])
        for (const rest of isMemberType ? [route, route.slice(1)] : [route]) visit(argument, rest);
    } else if (ts.isTypeQueryNode(node)) visit(node.typeArguments ? undefined : node.exprName, route);
    else if (ts.isIndexedAccessTypeNode(node)) {
      const name = ts.isLiteralTypeNode(node.indexType) ? propertyName(ts, node.indexType.literal) : undefined;
      visit(node.objectType, name === undefined ? route : [name, ...route]);
    } else if (ts.isBindingElement(node)) {
      const name =
        ts.isObjectBindingPattern(node.parent) &&
        !node.dotDotDotToken &&
        propertyName(ts, node.propertyName ?? node.name);
      visit(node.initializer, route);
      visit(node.parent.parent, name ? [name, ...route] : route);
    } else {
      const { name, condition, type } = node as Partial<Record<"name" | "condition" | "type", ts.Node>>;
      if (ts.isParameter(node) && !type) contextual(module, node.parent, route);
      if (ts.isVariableDeclaration(node) && ts.isForOfStatement(node.parent.parent))
        visit(node.parent.parent.expression, route);
      else if (ts.isVariableDeclaration(node) && !type)
        assigned(module, name!.getText(), node.parent.parent.parent, route);
      const isName = (child: ts.Node): boolean => child === name && !ts.isShorthandPropertyAssignment(node);
      ts.forEachChild(node, (child) => (isName(child) || child === condition ? undefined : visit(child, route)));
    }
  }

  visit(callee, []);
  for (const [node, route] of pending) if (!origin) step(context.load(node.getSourceFile().fileName)!, node, route);
  return origin;
}
