import type ts from "typescript";
import { memo } from "../../source/files.js";
import type { Module } from "../../source/module.js";
import { hasModifier, isAmbient, isConst, outermost, propertyName } from "../../source/syntax.js";
import type { Context } from "./context.js";
import type { Entity } from "./names.js";
import { compositionOf, type Policy } from "./policies.js";
import { initialValueOf } from "./values.js";

export type Generic = ts.SignatureDeclaration | ts.ClassLikeDeclaration;

export interface PolicyParameter {
  readonly name: string;
  readonly node: ts.TypeParameterDeclaration;
  /** Its place among all the type parameters. */
  readonly index: number;
  readonly policies: readonly Policy[];
}

/** One policy of one parameter: the unit that gets a binding. */
export interface Slot {
  readonly parameter: PolicyParameter;
  readonly policy: Policy;
}

export interface Template {
  /** `function` is a declaration, and so hoisted; `expression` is a `const` or a default export. */
  readonly kind: "function" | "expression" | "class" | "method";
  readonly name: string;
  readonly module: Module;
  /** The implementation. */
  readonly node: Generic;
  /** What callers see: the overloads, or else the implementation. */
  readonly signatures: readonly Generic[];
  /** The statement that holds it, or for a method its class. */
  readonly statement: ts.Statement;
  /** The module-level name, if it has one. */
  readonly localName: ts.Identifier | undefined;
  readonly parameters: readonly PolicyParameter[];
  readonly slots: readonly Slot[];
}

export function policyParametersOf(context: Context, module: Module, node: Generic): PolicyParameter[] {
  return context.memo("parameters", node, () =>
    (node.typeParameters ?? []).flatMap((parameter, index) => {
      const policies = parameter.constraint ? compositionOf(context, module, parameter.constraint).policies : [];
      return policies.length > 0 ? [{ name: parameter.name.text, node: parameter, index, policies }] : [];
    }),
  );
}

type Place = Pick<Template, "kind" | "name" | "statement" | "localName">;

/** Where `node` stands, if a template may stand there. */
function placeOf(context: Context, node: ts.Node): Place | undefined {
  const { ts } = context;
  if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) {
    const kind = ts.isClassDeclaration(node) ? "class" : "function";
    return ts.isSourceFile(node.parent)
      ? { kind, name: node.name?.text ?? "default", statement: node, localName: node.name }
      : undefined;
  }
  if (ts.isMethodDeclaration(node)) {
    const name = propertyName(ts, node.name);
    const owner = hasModifier(ts, node, ts.SyntaxKind.StaticKeyword) ? placeOf(context, node.parent) : undefined;
    return owner && name !== undefined
      ? { kind: "method", name, statement: owner.statement, localName: undefined }
      : undefined;
  }
  const isDeclaredType = ts.isFunctionTypeNode(node) && node.getSourceFile().isDeclarationFile;
  if (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node) && !ts.isClassExpression(node) && !isDeclaredType)
    return undefined;
  const kind = ts.isClassExpression(node) ? "class" : "expression";
  const { parent } = outermost(ts, node);
  if (ts.isExportAssignment(parent))
    return { kind, name: parent.isExportEquals ? "" : "default", statement: parent, localName: undefined };
  if (!ts.isVariableDeclaration(parent) || !isConst(ts, parent) || !ts.isIdentifier(parent.name)) return undefined;
  const statement = parent.parent.parent;
  const isModuleLevel = ts.isVariableStatement(statement) && ts.isSourceFile(statement.parent);
  return isModuleLevel ? { kind, name: parent.name.text, statement, localName: parent.name } : undefined;
}

/** A function or method with all its overloads, in order. */
export function overloadsOf(context: Context, node: Generic): Generic[] {
  const { ts } = context;
  const { parent } = node;
  const siblings: readonly ts.Node[] | undefined = ts.isSourceFile(parent)
    ? parent.statements
    : ts.isClassLike(parent)
      ? parent.members
      : undefined;
  if (!siblings || !(ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node))) return [node];
  const keyOf = (one: Generic): string =>
    `${hasModifier(ts, one, ts.SyntaxKind.StaticKeyword)} ${propertyName(ts, one.name)}`;
  const byName = context.memo("overloads", parent, () => {
    const groups = new Map<string, Generic[]>();
    for (const one of siblings)
      if (one.kind === node.kind) memo(groups, keyOf(one as Generic), () => []).push(one as Generic);
    return groups;
  });
  return byName.get(keyOf(node))!;
}

/** The template that `node` implements. In a declaration file, any of its signatures will do. */
export function templateAt(context: Context, module: Module, node: Generic): Template | undefined {
  if (!node.typeParameters) return undefined;
  return context.memo("template", node, () => {
    const { ts } = context;
    const isPrebuilt = module.source.isDeclarationFile;
    if (!isPrebuilt && !hasBody(context, node)) return undefined;
    const place = placeOf(context, node);
    const parameters = place ? policyParametersOf(context, module, node) : [];
    if (!place || parameters.length === 0) return undefined;
    const overloads = overloadsOf(context, node).filter((one) => isPrebuilt || one !== node);
    const slots = parameters.flatMap((parameter) => parameter.policies.map((policy) => ({ parameter, policy })));
    const signatures = overloads.length > 0 && !ts.isClassLike(node) ? overloads : [node];
    return { ...place, module, node, signatures, parameters, slots };
  });
}

/** Whether `node` is code, as opposed to a type or a signature. */
export function hasBody({ ts }: Context, node: Generic): boolean {
  return ts.isClassLike(node) ? !isAmbient(ts, node) : (node as ts.FunctionLikeDeclaration).body !== undefined;
}

export function templateOf(context: Context, entity: Entity | undefined): Template | undefined {
  if (entity?.kind !== "declared") return undefined;
  const { ts } = context;
  for (const declaration of entity.nodes) {
    const type = ts.isVariableDeclaration(declaration) ? declaration.type : undefined;
    const node = initialValueOf(context, declaration) ?? type ?? declaration;
    const template =
      ts.isFunctionLike(node) || ts.isClassLike(node) ? templateAt(context, entity.module, node) : undefined;
    if (template) return template;
  }
  return undefined;
}

/** The templates around `node`, innermost first: a class, a static method, or a static method and its class. */
export function enclosingTemplates(context: Context, node: ts.Node): Template[] {
  const { ts } = context;
  const found: Template[] = [];
  for (let child = node, at = node.parent; at; child = at, at = at.parent) {
    if (!ts.isFunctionLike(at) && !ts.isClassLike(at)) continue;
    const template = child === at.name ? undefined : templateAt(context, context.module, at);
    if (template) found.push(template);
  }
  return found;
}
