import type ts from "typescript";
import { accessedName, accessOn, isConst, outermost, propertyName, splitPath, unwrap } from "../../source/syntax.js";
import type { Context } from "./context.js";
import { resolveName, roleOf } from "./names.js";
import type { Access, MemberReference, Source, TakenMember } from "./plan.js";
import { ownerOf } from "./policies.js";
import { sourcesOfAccess } from "./sources.js";
import type { Template } from "./templates.js";
import { describeEscape, useOf } from "./uses.js";

/** The bindings behind a policy object. None, where they could not be worked out and that has been reported. */
export type PolicyObject = readonly Source[];

/** The policy object that an expression evaluates to: `policy<T>()`, or a `const` that holds one. */
export function policyObjectOf(
  context: Context,
  node: ts.Expression,
  path: readonly ts.Node[] = [],
): PolicyObject | undefined {
  const { ts, module } = context;
  const expression = unwrap(ts, node);
  if (ts.isIdentifier(expression)) {
    const [declaration] = module.scopes.find(expression.text, expression, "value");
    if (!declaration || !ts.isVariableDeclaration(declaration) || path.includes(declaration)) return undefined;
    const { initializer } = declaration;
    if (!initializer || !isConst(ts, declaration)) return undefined;
    return context.memo("holder", declaration, () => policyObjectOf(context, initializer, [...path, declaration]));
  }
  if (!ts.isCallExpression(expression) || !expression.typeArguments?.[0]) return undefined;
  const type = expression.typeArguments[0];
  return context.memo("policy object", expression, () => {
    const isNamed = ts.isIdentifier(splitPath(ts, expression.expression).root);
    const isAccess = isNamed && roleOf(resolveName(context, module, expression.expression, "value")) === "access";
    return isAccess ? sourcesOfAccess(context, type) : undefined;
  });
}

function referTo(
  context: Context,
  object: PolicyObject,
  member: string,
  nameNode: ts.Node,
): MemberReference | undefined {
  const policies = object.map(({ policy }) => policy);
  const owner = object.length > 0 ? ownerOf(context, policies, member, nameNode) : undefined;
  return owner && { source: object[policies.indexOf(owner)]!, member, nameNode };
}

const isExported = ({ ts, module }: Context, declaration: ts.Declaration, name: string): boolean =>
  (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) !== 0 ||
  (module.exportedLocals.has(name) && module.scopes.find(name, module.source, "value")[0] === declaration);

/** The member that a destructuring element takes from a policy object, if it does. */
export function takenBy(context: Context, element: ts.BindingElement): TakenMember | undefined {
  const { ts } = context;
  const declaration = element.parent.parent;
  if (!ts.isVariableDeclaration(declaration) || !declaration.initializer || !ts.isObjectBindingPattern(element.parent))
    return undefined;
  const { initializer } = declaration;
  return context.memo("taken", element, () => {
    const object = policyObjectOf(context, initializer);
    if (!object) return undefined;
    const nameNode = element.propertyName ?? element.name;
    const member = element.dotDotDotToken ? undefined : propertyName(ts, nameNode);
    if (member === undefined) {
      return context.report("escape", element, {
        how: element.dotDotDotToken ? "spread" : "indexed by a computed key",
      });
    }
    const reference = referTo(context, object, member, nameNode);
    const { name } = element;
    const isPlain =
      ts.isIdentifier(name) && !element.initializer && isConst(ts, element) && !isExported(context, element, name.text);
    return reference && { ...reference, element, isPlain };
  });
}

/** What the code around a policy object does with it: use a member, or declare names. Anything else is reported. */
export function useOfPolicyObject(
  context: Context,
  node: ts.Expression,
  object: PolicyObject,
  template: Template | undefined,
): Access | { kind: "holder"; declaration: ts.VariableDeclaration; taken: TakenMember[] } | undefined {
  const { ts } = context;
  const access = accessOn(ts, node);
  const member = access && accessedName(ts, access);
  if (access && member !== undefined) {
    if (ts.isDeleteExpression(outermost(ts, access).parent))
      return context.report("escape", access, { how: "deleted from" });
    const reference = referTo(
      context,
      object,
      member,
      ts.isPropertyAccessExpression(access) ? access.name : access.argumentExpression,
    );
    return reference && { kind: "access", template, node: access, use: useOf(ts, access), ...reference };
  }
  const { parent: declaration } = outermost(ts, node);
  if (ts.isVariableDeclaration(declaration)) {
    const { name } = declaration;
    if (ts.isObjectBindingPattern(name)) {
      return {
        kind: "holder",
        declaration,
        taken: name.elements.flatMap((element) => takenBy(context, element) ?? []),
      };
    }
    if (ts.isIdentifier(name) && isConst(ts, declaration)) {
      if (isExported(context, declaration, name.text)) return context.report("escape", name, { how: "exported" });
      return { kind: "holder", declaration, taken: [] };
    }
  }
  return context.report("escape", node, { how: describeEscape(ts, node) });
}
