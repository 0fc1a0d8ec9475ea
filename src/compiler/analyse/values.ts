import type ts from "typescript";
import type { Module } from "../../source/module.js";
import {
  accessedName,
  hasModifier,
  importedSpecifier,
  isConst,
  isMemberAccess,
  loadedSpecifier,
  propertyName,
  unwrap,
} from "../../source/syntax.js";
import type { Context } from "./context.js";
import { resolveDeclarations, resolveImport, resolveQualified, type Entity } from "./names.js";

type Path = readonly ts.Node[];

/**
 * What an expression always refers to. It follows `const` aliases, static members, properties of `const` object literals
 * and dynamic imports.
 */
export function resolveValue(
  context: Context,
  module: Module,
  node: ts.Expression,
  path: Path = [],
): Entity | undefined {
  const { ts } = context;
  const expression = unwrap(ts, node);
  if (ts.isIdentifier(expression)) {
    const declarations = module.scopes.find(expression.text, expression, "value");
    return followAlias(context, resolveDeclarations(context, module, declarations, "value"), path);
  }
  if (isMemberAccess(ts, expression)) {
    const name = accessedName(ts, expression);
    // An instantiation has the same static members as its template.
    const object = unwrap(ts, expression.expression);
    const owner = resolveValue(
      context,
      module,
      ts.isExpressionWithTypeArguments(object) ? object.expression : object,
      path,
    );
    return owner && name !== undefined ? resolveProperty(context, owner, name, path) : undefined;
  }
  if (expression.kind === ts.SyntaxKind.ThisKeyword || expression.kind === ts.SyntaxKind.SuperKeyword) {
    const owner = classOfStaticThis(context, expression);
    if (!owner) return undefined;
    return expression.kind === ts.SyntaxKind.ThisKeyword
      ? { kind: "declared", module, nodes: [owner] }
      : baseOf(context, module, owner, path);
  }
  const specifier = loadedSpecifier(ts, expression)?.text;
  return specifier === undefined ? undefined : resolveImport(context, module, { specifier, name: "*" }, "value");
}

function classOfStaticThis({ ts }: Context, node: ts.Node): ts.ClassLikeDeclaration | undefined {
  const member = ts.findAncestor(
    node,
    (at) => ts.isClassElement(at) || (ts.isFunctionLike(at) && !ts.isArrowFunction(at)),
  );
  if (!member || !ts.isClassLike(member.parent)) return undefined;
  const isStatic = ts.isClassStaticBlockDeclaration(member) || hasModifier(ts, member, ts.SyntaxKind.StaticKeyword);
  return isStatic ? member.parent : undefined;
}

function baseOf(context: Context, module: Module, owner: ts.ClassLikeDeclaration, path: Path): Entity | undefined {
  const base = owner.heritageClauses?.find(({ token }) => token === context.ts.SyntaxKind.ExtendsKeyword)?.types[0];
  if (!base) return undefined;
  if (path.includes(owner)) return context.report("circular", base, { name: base.getText() });
  return resolveValue(context, module, base.expression, [...path, owner]);
}

/** The expression that a declaration is fixed to. */
export function initialValueOf({ ts }: Context, node: ts.Node): ts.Expression | undefined {
  if (ts.isVariableDeclaration(node))
    return isConst(ts, node) && node.initializer ? unwrap(ts, node.initializer) : undefined;
  if (ts.isExportAssignment(node)) return unwrap(ts, node.expression);
  if (ts.isPropertyAssignment(node)) return unwrap(ts, node.initializer);
  return ts.isShorthandPropertyAssignment(node) ? node.name : undefined;
}

/** What a `const`, an element of its pattern, or the parameter of `import("a").then(…)` holds. */
export function heldBy(context: Context, module: Module, node: ts.Node, path: Path = []): Entity | undefined {
  const { ts } = context;
  const loaded = (promise: ts.Expression | undefined): Entity | undefined => {
    const specifier = promise && importedSpecifier(ts, promise)?.text;
    return specifier === undefined ? undefined : resolveImport(context, module, { specifier, name: "*" }, "value");
  };
  if (ts.isParameter(node)) {
    const { parent: call } = node.parent;
    const isFirst =
      ts.isCallExpression(call) && call.arguments[0] === node.parent && node.parent.parameters[0] === node;
    const then = isFirst && ts.isPropertyAccessExpression(call.expression) ? call.expression : undefined;
    return then?.name.text === "then" && !node.dotDotDotToken ? loaded(then.expression) : undefined;
  }
  if (!ts.isBindingElement(node)) {
    const value = initialValueOf(context, node);
    return value && resolveValue(context, module, value, path);
  }
  const pattern = node.parent;
  if (node.dotDotDotToken || node.initializer) return undefined;
  if (ts.isObjectBindingPattern(pattern)) {
    const [owner, name] = [
      heldBy(context, module, pattern.parent, path),
      propertyName(ts, node.propertyName ?? node.name),
    ];
    return owner && name !== undefined ? resolveProperty(context, owner, name, path) : undefined;
  }
  const value = initialValueOf(context, pattern.parent);
  const all = value && ts.isAwaitExpression(value) ? value.expression : undefined;
  const [list] = all && ts.isCallExpression(all) && all.expression.getText() === "Promise.all" ? all.arguments : [];
  const isPlain = list && ts.isArrayLiteralExpression(list) && !list.elements.some(ts.isSpreadElement);
  return isPlain ? loaded(list.elements[pattern.elements.indexOf(node)]) : undefined;
}

export function followAlias(context: Context, entity: Entity | undefined, path: Path = []): Entity | undefined {
  if (entity?.kind !== "declared") return entity;
  const { ts } = context;
  const { module } = entity;
  const node = entity.nodes[0]!;
  if (path.includes(node)) return entity;
  const longer = [...path, node];
  if (ts.isBindingElement(node) || ts.isParameter(node)) return heldBy(context, module, node, longer) ?? entity;
  // A declaration file says `const g: typeof f` for `const g = f`.
  const type = module.source.isDeclarationFile && ts.isVariableDeclaration(node) ? node.type : undefined;
  const named =
    type && ts.isTypeQueryNode(type) && !type.typeArguments && ts.isIdentifier(type.exprName)
      ? type.exprName
      : undefined;
  const value = named ?? initialValueOf(context, node);
  const aliased = value && resolveValue(context, module, value, longer);
  const isBody = (at: ts.Node): boolean => ts.isFunctionLike(at) || ts.isClassStaticBlockDeclaration(at);
  return aliased?.kind === "declared" && ts.findAncestor(node, isBody)
    ? { ...aliased, isHeld: true }
    : (aliased ?? entity);
}

export function resolveProperty(context: Context, owner: Entity, name: string, path: Path = []): Entity | undefined {
  const { ts } = context;
  const exported = resolveQualified(context, owner, name, "value");
  if (exported || owner.kind !== "declared") return followAlias(context, exported, path);

  const { module } = owner;
  const declaration = owner.nodes.find((node) => !ts.isModuleDeclaration(node)) ?? owner.nodes[0]!;
  let holder: ts.Node = initialValueOf(context, declaration) ?? declaration;
  if (ts.isExpressionWithTypeArguments(holder)) {
    const template = resolveValue(context, module, holder.expression, [...path, declaration]);
    return template && !path.includes(declaration)
      ? resolveProperty(context, template, name, [...path, declaration])
      : undefined;
  }
  if (ts.isCallExpression(holder) && holder.expression.getText() === "Object.freeze" && holder.arguments[0]) {
    holder = unwrap(ts, holder.arguments[0]);
  }
  const isNamed = (member: ts.NamedDeclaration): boolean => propertyName(ts, member.name) === name;
  if (ts.isClassLike(holder)) {
    const nodes = holder.members.filter(
      (member) => isNamed(member) && hasModifier(ts, member, ts.SyntaxKind.StaticKeyword),
    );
    if (nodes.length > 0) return { kind: "declared", module, nodes };
    const base = baseOf(context, module, holder, path);
    return base && resolveProperty(context, base, name, [...path, holder]);
  }
  for (const property of ts.isObjectLiteralExpression(holder) ? holder.properties.toReversed() : []) {
    if (isNamed(property)) return followAlias(context, { kind: "declared", module, nodes: [property] }, path);
    if (!ts.isSpreadAssignment(property) || path.includes(property)) continue;
    const source = resolveValue(context, module, property.expression, [...path, property]);
    const spread = source && resolveProperty(context, source, name, [...path, property]);
    if (spread && spread.kind !== "external") return spread;
  }
  return undefined;
}
