import type ts from "typescript";
import { hasModifier, outermost, walk } from "../../source/syntax.js";
import { isMadeFromPolicy } from "./constraints.js";
import type { Context } from "./context.js";
import { roleOf } from "./names.js";
import { compositionOf, listPolicies, type Policy } from "./policies.js";
import { isOrdinary, originOf } from "./provenance.js";
import { namesBinding } from "./sources.js";
import {
  enclosingTemplates,
  hasBody,
  overloadsOf,
  policyParametersOf,
  templateAt,
  templateOf,
  type Generic,
  type PolicyParameter,
  type Template,
} from "./templates.js";
import { resolveValue } from "./values.js";

const same = (a: readonly Policy[], b: readonly Policy[]): boolean =>
  a.length === b.length && a.every((one) => b.includes(one));

/** Checks the policy parameters of a function or class of this file, and gives its template if it is one. */
export function checkGeneric(context: Context, node: Generic): Template | undefined {
  const { module } = context;
  const parameters = policyParametersOf(context, module, node);
  for (const parameter of hasBody(context, node) ? node.typeParameters! : [])
    if (!parameters.some((one) => one.node === parameter)) checkOrdinaryParameter(context, node, parameter);
  if (parameters.length === 0) return undefined;
  if (!hasBody(context, node)) {
    const implementation = overloadsOf(context, node).find((one) => hasBody(context, one));
    if (implementation) checkOverload(context, node, parameters, policyParametersOf(context, module, implementation));
    return undefined;
  }
  const template = templateAt(context, module, node);
  for (const parameter of parameters) {
    if (template) checkParameter(context, parameter);
    else
      context.report("misplacedParameter", parameter.node.name, {
        name: parameter.name,
        ...describePlace(context, node),
      });
  }
  if (template) checkShape(context, template);
  return template;
}

/** `T extends Readonly<Fs>` would take a binding and do nothing with it, unless it is the type of an argument. */
function checkOrdinaryParameter(
  context: Context,
  node: Generic,
  { name, constraint }: ts.TypeParameterDeclaration,
): void {
  const { ts, module } = context;
  if (!constraint || !isMadeFromPolicy(context, module, constraint)) return;
  const signatures = ts.isClassLike(node) ? node.members.filter(ts.isConstructorDeclaration) : [node];
  let isGiven = false;
  for (const parameter of signatures.flatMap(({ parameters }) => parameters)) {
    walk(ts, parameter, (part) => {
      isGiven ||= ts.isTypeReferenceNode(part) && part.getText() === name.text;
      return !ts.isTypeReferenceNode(part);
    });
  }
  if (!isGiven) context.report("alteredPolicy", constraint, { name: name.text, constraint: constraint.getText() });
}

/** A policy argument that `node` gives to something that the build cannot name would be dropped without a word. */
export function checkFollowed(context: Context, node: ts.Node): void {
  const { expression, tag, tagName, typeArguments } = node as ts.Node &
    ts.NodeWithTypeArguments &
    Partial<Record<"expression" | "tag" | "tagName", ts.Expression>>;
  const callee = expression ?? tag ?? tagName;
  const entity = callee && resolveValue(context, context.module, callee);
  if (!callee || templateOf(context, entity) || roleOf(entity) || (entity && isOrdinary(context, entity))) return;
  const isInTemplate = enclosingTemplates(context, node).length > 0;
  const isBinding = typeArguments!.some((type) => namesBinding(context, type, isInTemplate));
  const name = callee.getText().replace(/\s+/g, " ");
  if (entity?.kind === "external")
    return isBinding ? context.report("unresolvedCallee", callee, { name, specifier: entity.specifier }) : undefined;
  const origin = (isBinding || entity) && originOf(context, callee, isBinding);
  if (origin)
    context.report("untrackedTemplate", callee, { name }, { node: origin, message: "It may come from here." });
}

function checkOverload(context: Context, node: Generic, own: PolicyParameter[], implemented: PolicyParameter[]): void {
  own.forEach((parameter) => checkParameter(context, parameter));
  if (own.length === implemented.length && own.every((one, index) => same(one.policies, implemented[index]!.policies)))
    return;
  context.report("inconsistentOverloads", own[0]!.node.name, { name: node.name?.getText() ?? "default" });
}

function checkParameter(context: Context, { name, node, policies }: PolicyParameter): void {
  const { ts, module } = context;
  for (const other of compositionOf(context, module, node.constraint!).others) {
    context.report("notAPolicy", other, {
      what: `'${other.getText()}'`,
      detail: `, so it cannot be part of the constraint of '${name}'`,
    });
  }
  if (!node.default) return;
  const fallback = compositionOf(context, module, node.default);
  const namesParameter =
    ts.isTypeReferenceNode(node.default) &&
    module.scopes.find(node.default.getText(), node, "type").some(ts.isTypeParameterDeclaration);
  if (fallback.others.length > 0 || namesParameter || !same(fallback.policies, policies)) {
    context.report("invalidDefault", node.default, { name, policy: listPolicies(policies) });
  }
}

function checkShape(context: Context, { kind, name, node, localName }: Template): void {
  const { ts, module } = context;
  const decorator = kind === "method" && ts.canHaveDecorators(node) ? ts.getDecorators(node)?.[0] : undefined;
  if (decorator) {
    context.report("unsupportedTemplate", decorator, {
      name,
      what: "have a decorator, which would apply to only one of its instantiations",
      advice: "Move the body to a module-level template, or put the policy parameter on the class.",
    });
  }
  const declarations = kind === "class" && localName ? module.scopes.find(localName.text, module.source, "value") : [];
  const namespace = declarations.filter(ts.isModuleDeclaration).find((one) => holdsValues(context, one));
  if (namespace) {
    context.report("unsupportedTemplate", namespace.name, {
      name,
      what: "merge with a namespace that holds values",
      advice: "Make those values static members of the class.",
    });
  }
}

function holdsValues({ ts }: Context, namespace: ts.ModuleDeclaration): boolean {
  if (hasModifier(ts, namespace, ts.SyntaxKind.DeclareKeyword)) return false;
  const statements = namespace.body && ts.isModuleBlock(namespace.body) ? namespace.body.statements : undefined;
  return !statements?.every((one) => ts.isInterfaceDeclaration(one) || ts.isTypeAliasDeclaration(one));
}

function describePlace({ ts }: Context, node: Generic): { place: string; advice: string } {
  const around = ts.findAncestor(node.parent, (at) => ts.isFunctionLike(at) || ts.isModuleDeclaration(at));
  if (
    ts.isMethodDeclaration(node) &&
    ts.isClassLike(node.parent) &&
    !hasModifier(ts, node, ts.SyntaxKind.StaticKeyword)
  ) {
    return { place: "an instance method", advice: "Put the parameter on the class, or make the method static." };
  }
  if (around && ts.isModuleDeclaration(around)) {
    return { place: "a member of a namespace", advice: "Move it to the top level of the module." };
  }
  if (around) {
    return {
      place: ts.isClassLike(node) ? "a nested class" : "a nested function",
      advice:
        "Put the parameter on the outermost function or class, whose nested code can use it, or move this to the top level.",
    };
  }
  const { parent } = outermost(ts, node);
  if (ts.isVariableDeclaration(parent))
    return { place: "a value that can be reassigned", advice: "Declare it with `const`." };
  if (ts.isPropertyDeclaration(parent)) {
    return { place: "a class field", advice: "Put the parameter on the class, or write a static method." };
  }
  return {
    place: "a function or class that has no module-level name",
    advice: "Declare it as a module-level function, class or `const`, and use that name here.",
  };
}
