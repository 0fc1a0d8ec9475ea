import type ts from "typescript";
import type { Module } from "../../source/module.js";
import { folderOf } from "../../source/paths.js";
import { bindingValueOf } from "./binding-values.js";
import type { Context } from "./context.js";
import { resolveType } from "./names.js";
import type { BindingValue, Source } from "./plan.js";
import { compositionOf, type Policy } from "./policies.js";
import { policyParametersOf, type Generic, type PolicyParameter, type Template } from "./templates.js";

/** One side of an `&` in a policy argument. */
type Term = { readonly text: string } & (
  | { readonly kind: "selected"; readonly policies: readonly Policy[] }
  | { readonly kind: "parameter"; readonly parameter: PolicyParameter }
  | { readonly kind: "value"; readonly value: BindingValue; readonly key: string }
  | { readonly kind: "invalid"; readonly node: ts.Node }
);

/** What the type parameters of the aliases being expanded stand for. */
type Substitutions = ReadonlyMap<ts.Node, () => Term[]>;

function termsOf(context: Context, argument: ts.TypeNode): Term[] {
  const { ts } = context;
  const expanded = new Set<ts.Node>();
  function read(module: Module, type: ts.TypeNode, substitutions: Substitutions, path: readonly ts.Node[]): Term[] {
    if (ts.isParenthesizedTypeNode(type)) return read(module, type.type, substitutions, path);
    if (ts.isIntersectionTypeNode(type)) return type.types.flatMap((part) => read(module, part, substitutions, path));
    const text = type.getText();
    if ((ts.isTypeQueryNode(type) && !type.typeArguments) || (ts.isImportTypeNode(type) && type.isTypeOf)) {
      return [
        {
          kind: "value",
          text,
          key: `${module.path} ${text}`,
          value: bindingValueOf(context, module, type, path.length > 0 ? argument : type),
        },
      ];
    }
    const entity = resolveType(context, module, type);
    const [node] = entity?.kind === "declared" ? entity.nodes : [];
    if (node && ts.isTypeParameterDeclaration(node)) {
      const parameter = policyParametersOf(context, module, node.parent as Generic).find((one) => one.node === node);
      return (
        substitutions.get(node)?.() ?? [
          parameter ? { kind: "parameter", text, parameter } : { kind: "invalid", text, node },
        ]
      );
    }
    const isPolicy = (): boolean => compositionOf(context, module, type).policies.some((one) => one.node === node);
    if (entity?.kind === "declared" && node && ts.isTypeAliasDeclaration(node) && !isPolicy()) {
      if (path.includes(node)) return context.report("circular", node.name, { name: node.name.text }) ?? [];
      // `A & A` is `A`.
      if (!node.typeParameters && expanded.has(node)) return [];
      expanded.add(node);
      const given = (type as ts.NodeWithTypeArguments).typeArguments;
      const inner: Substitutions = new Map(
        node.typeParameters?.map((parameter, index) => [
          parameter,
          () =>
            given?.[index]
              ? read(module, given[index], substitutions, path)
              : read(entity.module, parameter.default ?? type, inner, [...path, node]),
        ]),
      );
      return read(entity.module, node.type, inner, [...path, node]);
    }
    const { policies } = compositionOf(context, module, type);
    return [policies.length > 0 ? { kind: "selected", text, policies } : { kind: "invalid", text, node: type }];
  }
  return read(context.module, argument, new Map(), []);
}

function sourceFrom(term: Term, policy: Policy): Source {
  if (term.kind === "parameter") return { kind: "parameter", policy, parameter: term.parameter };
  return term.kind === "value" ? { kind: "values", policy, values: [term.value] } : { kind: "selected", policy };
}

/** The bindings behind `policy<type>()`. */
export function sourcesOfAccess(context: Context, type: ts.TypeNode): Source[] {
  const sources = new Map<Policy, Source>();
  for (const term of termsOf(context, type)) {
    if (term.kind === "value" || term.kind === "invalid") return reportNotAPolicy(context, type, term) ?? [];
    for (const policy of term.kind === "selected" ? term.policies : term.parameter.policies) {
      const other = sources.get(policy);
      if (
        other &&
        (other.kind === "parameter" ? other.parameter : undefined) !==
          (term.kind === "parameter" ? term.parameter : undefined)
      ) {
        return (
          context.report("overlappingArgument", type, {
            problem: `'${type.getText()}' gives ${policy.name} two bindings.`,
          }) ?? []
        );
      }
      sources.set(policy, sourceFrom(term, policy));
    }
  }
  return [...sources.values()];
}

function reportNotAPolicy(context: Context, type: ts.TypeNode, term: Term): undefined {
  const parameter = term.kind === "invalid" && context.ts.isTypeParameterDeclaration(term.node) ? term.node : undefined;
  const constraint = parameter?.constraint;
  const detail = !parameter
    ? ""
    : constraint
      ? `: its constraint '${constraint.getText()}' does not resolve to a policy`
      : ": it has no constraint";
  const related = parameter && { node: parameter, message: "It is declared here." };
  return context.report("notAPolicy", type, { what: `'${term.text}'`, detail }, related);
}

const isBeside = (value: BindingValue, policy: Policy): boolean =>
  value.module !== undefined && folderOf(value.module.path) === folderOf(policy.module.path);

function covers(term: Term, policy: Policy): boolean {
  if (term.kind === "value") return isBeside(term.value, policy);
  return term.kind === "selected"
    ? term.policies.includes(policy)
    : term.kind === "parameter" && term.parameter.policies.includes(policy);
}

export const isPolicyArgument = (context: Context, type: ts.TypeNode): boolean =>
  termsOf(context, type).every(({ kind }) => kind !== "invalid");

/** Whether a type argument would change a template's binding. The selected one does only `isInTemplate`. */
export const namesBinding = (context: Context, type: ts.TypeNode, isInTemplate: boolean): boolean =>
  termsOf(context, type).some(({ kind }) => kind !== "invalid" && (isInTemplate || kind !== "selected"));

/** The binding that a policy argument gives to each of `policies`. */
export function sourcesOfArgument(
  context: Context,
  argument: ts.TypeNode,
  policies: readonly Policy[],
): Source[] | undefined {
  const terms = [
    ...new Map(termsOf(context, argument).map((term) => [term.kind === "value" ? term.key : term.text, term])).values(),
  ];
  if (terms.length === 0) return undefined;
  const invalid = terms.find((term) => term.kind === "invalid");
  if (invalid) return context.report("invalidArgument", argument, { text: invalid.text });

  // An object says nothing of its policy, so it takes those that no other term claims.
  const isObject = (term: Term): boolean => terms.length === 1 || !policies.some((policy) => covers(term, policy));
  const objects = terms.flatMap((term) => (term.kind === "value" && isObject(term) ? [term.value] : []));
  const sources: Source[] = [];
  for (const policy of policies) {
    const [first, second] = terms.filter((term) => covers(term, policy));
    if (first && second && (first.kind !== "selected" || second.kind !== "selected")) {
      return context.report("overlappingArgument", argument, {
        problem: `'${first.text}' and '${second.text}' both bind ${policy.name}.`,
      });
    }
    if (!first && objects.length === 0) return context.report("unboundPolicy", argument, { policy: policy.name });
    sources.push(first ? sourceFrom(first, policy) : { kind: "values", policy, values: objects });
  }
  const unclaimed = policies.filter((policy) => !terms.some((term) => covers(term, policy)));
  if (terms.length > 1 && objects.length > unclaimed.length) {
    const problem = `'${argument.getText()}' has more bindings than there are policies for them, so one would be ignored.`;
    return context.report("overlappingArgument", argument, { problem });
  }
  return sources;
}

/** The binding that `target` inherits for `policy` from the templates around `node`. */
export function inheritedSource(
  context: Context,
  node: ts.Node,
  target: Template,
  policy: Policy,
  around: readonly Template[],
): Source {
  for (const template of around) {
    const [first, second] = template.parameters.filter((parameter) => parameter.policies.includes(policy));
    if (first && second) {
      context.report("ambiguousInheritance", node, {
        template: target.name,
        policy: policy.name,
        first: first.name,
        second: second.name,
      });
    }
    if (first) return { kind: "parameter", policy, parameter: first };
  }
  return { kind: "selected", policy };
}
