// TypeScript accepts `f<X>` only if the type of `f` is generic, and that type comes from an annotation or an initialiser.
// Following those back shows whether a value that the build cannot name may be a template, or a wrapper of one.
import { isBuiltin } from "node:module";
import type ts from "typescript";
import { memo } from "../../source/files.js";
import { specifierOf } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import * as syntax from "../../source/syntax.js";
import type { Context } from "./context.js";
import { resolveExport, resolveImportType, resolveName, resolveType, roleOf, type Entity } from "./names.js";
import { policyParametersOf, type PolicyParameter } from "./templates.js";
import { initialValueOf, resolveValue } from "./values.js";

/** The steps from a node to the value in question: names of members, a function's `result`, or one of its parameters. */
type Route = readonly string[];
const [result, parameter] = ["()", "(_)"];
const via = (name: string | undefined, route: Route): Route => (name === undefined ? route : [name, ...route]);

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
  const isRetyped = (node: ts.Node): boolean =>
    ts.isVariableDeclaration(node) && (!!node.type || node.initializer !== initialValueOf(context, node));
  return (
    !roleOf(entity) &&
    entity.nodes.every((node) => !isRetyped(node) && takesNone(initialValueOf(context, node) ?? node))
  );
}

/** A generic that takes a policy, from which `callee` may come. Unless it `followsCalls`, their results count as unknown. */
export function originOf(context: Context, callee: ts.Expression, followsCalls: boolean): ts.Node | undefined {
  const { ts } = context;
  const seen = new Map<ts.Node, Set<string>>();
  const pending: [ts.Node, Route][] = [];
  // A parameter that is left to its default gets no argument that could be lost.
  const written = syntax.typeArgumentsOf(ts, callee)?.length ?? Infinity;
  const mayBeGiven = ({ index, node }: PolicyParameter): boolean => index < written || !node.default;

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
      const isWanted = ts.isIndexSignatureDeclaration(member) || syntax.propertyName(ts, member.name) === route[0];
      visit(member, isWanted ? route.slice(1) : route);
    }
  }
  /** `name = …`, `name.member = …` and `this.member = …` give a type to what has no annotation. */
  function assigned(module: Module, name: string | undefined, scope: ts.Node, route: Route): void {
    for (const { left, right } of module.assignments) {
      const { root, path } = syntax.splitPath(ts, left);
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
    syntax.walk(ts, body, (inner) => {
      if (ts.isReturnStatement(inner) || ts.isYieldExpression(inner)) visit(inner.expression, rest);
      return !ts.isFunctionLike(inner);
    });
  }
  /** What goes into a call may come out of it, in its result or through a callback. */
  function inputs(module: Module, call: ts.CallExpression | ts.NewExpression, route: Route, except?: ts.Node): void {
    const head = syntax.unwrap(ts, call.expression);
    if (syntax.isMemberAccess(ts, head) && !resolveValue(context, module, head)) visit(head.expression, route);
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

  function container(module: Module, node: ts.ClassLikeDeclaration | ts.InterfaceDeclaration, route: Route): void {
    const rest = route[0] === result && ts.isClassLike(node) ? route.slice(1) : route;
    if (ts.isClassLike(node) && rest.length === 0) return;
    const all: readonly ts.NamedDeclaration[] = node.members;
    members([...all, ...all.filter(ts.isConstructorDeclaration).flatMap(({ parameters }) => parameters)], rest);
    node.heritageClauses?.forEach((clause) => visit(clause, rest));
    assigned(module, "this", node, rest);
  }
  function exported(module: Module, [name, ...rest]: Route): void {
    for (const one of name ? [name] : module.exports.keys()) enter(resolveExport(context, module, one, "value"), rest);
    for (const star of name ? [] : module.stars) visit(context.moduleOf(specifierOf(ts, star)!, module)?.source, []);
  }
  function call(module: Module, node: ts.CallExpression | ts.NewExpression, route: Route): void {
    const specifier = syntax.importedSpecifier(ts, node) ?? syntax.importedSpecifier(ts, node, "require");
    const loaded = specifier && context.moduleOf(specifier.text, module);
    if (loaded) return enter({ kind: "module", module: loaded }, route);
    if (!followsCalls) return;
    visit(node.expression, [result, ...route]);
    inputs(module, node, route);
  }
  function reference(module: Module, node: ts.NodeWithTypeArguments, route: Route): void {
    const query = ts.isImportTypeNode(node) && node.isTypeOf ? node : undefined;
    const entity = query ? resolveImportType(context, module, query) : resolveType(context, module, node);
    enter(entity, [...(query?.qualifier?.getText().split(".") ?? []), ...route]);
    // As in `Record<string, X>` or `Ref<X>`, an argument may be the type of the member that is wanted.
    const routes = /^(?:Array|Promise|Map|Set)</.test(node.getText()) ? [route] : [route, route.slice(1)];
    for (const argument of node.typeArguments ?? []) for (const rest of routes) visit(argument, rest);
  }
  function element(node: ts.BindingElement, route: Route): void {
    const isNamed = ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken;
    visit(node.initializer, route);
    visit(
      node.parent.parent,
      via(isNamed ? syntax.propertyName(ts, node.propertyName ?? node.name) : undefined, route),
    );
  }
  /** Anything else may be any of its parts. */
  function parts(module: Module, node: ts.Node, route: Route): void {
    const { name, condition, type } = node as Partial<Record<"name" | "condition" | "type", ts.Node>>;
    const statement = ts.isVariableDeclaration(node) ? node.parent.parent : undefined;
    if (ts.isParameter(node) && !type) contextual(module, node.parent, route);
    else if (statement && ts.isForOfStatement(statement)) visit(statement.expression, route);
    else if (statement && !type) assigned(module, name!.getText(), statement.parent, route);
    const label = ts.isShorthandPropertyAssignment(node) ? undefined : name;
    ts.forEachChild(node, (child) => (child === label || child === condition ? undefined : visit(child, route)));
  }

  function step(module: Module, node: ts.Node, route: Route): void {
    if (ts.isFunctionLike(node)) return signature(module, node, route);
    if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) return container(module, node, route);
    if (ts.isTypeLiteralNode(node)) return members(node.members, route);
    if (ts.isObjectLiteralExpression(node)) return members(node.properties, route);
    if (ts.isSourceFile(node)) return exported(module, route);
    if (ts.isIdentifier(node)) return enter(resolveName(context, module, node, "value"), route);
    if (ts.isQualifiedName(node)) return visit(node.left, via(node.right.text, route));
    if (ts.isCallOrNewExpression(node)) return call(module, node, route);
    if (ts.isBindingElement(node)) return element(node, route);
    if (syntax.isMemberAccess(ts, node)) {
      enter(resolveValue(context, module, node), route);
      return visit(node.expression, via(syntax.accessedName(ts, node), route));
    }
    if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
      return visit(ts.findAncestor(node, ts.isClassElement)?.parent, route);
    if (ts.isIndexedAccessTypeNode(node))
      return visit(
        node.objectType,
        via(syntax.propertyName(ts, (node.indexType as ts.LiteralTypeNode).literal), route),
      );
    // An instantiation takes no more type arguments, but its members may.
    if (ts.isTypeQueryNode(node)) return visit(node.typeArguments && !route.length ? undefined : node.exprName, route);
    if (ts.isExpressionWithTypeArguments(node) && !ts.isPartOfTypeNode(node))
      return visit(route.length > 0 ? node.expression : undefined, route);
    const isReference =
      ts.isTypeReferenceNode(node) || ts.isImportTypeNode(node) || ts.isExpressionWithTypeArguments(node);
    return isReference ? reference(module, node, route) : parts(module, node, route);
  }

  visit(callee, []);
  for (const [node, route] of pending) {
    const module = context.load(node.getSourceFile().fileName)!;
    const isGeneric = route.length === 0 && (ts.isFunctionLike(node) || ts.isClassLike(node));
    if (isGeneric && policyParametersOf(context, module, node).some(mayBeGiven)) return node;
    step(module, node, route);
  }
  return undefined;
}
