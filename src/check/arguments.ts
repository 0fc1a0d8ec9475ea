import type ts from "typescript";
import type { Generic } from "../compiler/inspect.js";
import { createDiagnostic, type Diagnostic } from "../source/diagnostic.js";
import { positionOf } from "../source/module.js";
import { walk } from "../source/syntax.js";
import { catalogue } from "./catalogue.js";
import type { TypedProject } from "./typed-project.js";

/** The declarations of the type parameters that a value takes when it is called or constructed. */
export function genericsOf(project: TypedProject, value: ts.Expression, argumentCount?: number): Generic[] {
  const { ts, checker } = project;
  const type = checker.getApparentType(checker.getNonNullableType(checker.getTypeAtLocation(value)));
  return [...type.getCallSignatures(), ...type.getConstructSignatures()].flatMap(({ typeParameters = [] }) => {
    const [parameter] = typeParameters[0]?.symbol?.declarations ?? [];
    const required = typeParameters.filter((one) => !one.getDefault()).length;
    const fits = argumentCount === undefined || (argumentCount >= required && argumentCount <= typeParameters.length);
    const owner = fits ? parameter?.parent : undefined;
    return owner && (ts.isFunctionLike(owner) || ts.isClassLike(owner)) ? [owner] : [];
  });
}

export function instantiatedBy({ ts }: TypedProject, node: ts.Node): ts.Expression | undefined {
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return node.expression;
  if (ts.isTaggedTemplateExpression(node)) return node.tag;
  if (ts.isJsxOpeningLikeElement(node)) return ts.isJsxNamespacedName(node.tagName) ? undefined : node.tagName;
  return ts.isExpressionWithTypeArguments(node) && !ts.isPartOfTypeNode(node) ? node.expression : undefined;
}

function checkSite(project: TypedProject, value: ts.Expression, given: readonly ts.TypeNode[]): Diagnostic | undefined {
  const { ts, checker } = project;
  const context = project.contextOf(value);
  if (context.templateOf(context.resolveValue(context.module, value))) return undefined;
  const isSelected = (argument: ts.TypeNode): boolean => {
    const { policies, others } = context.compositionOf(context.module, argument);
    const type = checker.getTypeFromTypeNode(argument);
    const parts = type.isIntersection() ? type.types : [type];
    return policies.length > 0 && others.length === 0 && !parts.some((part) => part.isTypeParameter());
  };

  for (const generic of genericsOf(project, value, given.length)) {
    const home = project.contextOf(generic);
    const template = home.templateAt(home.module, generic);
    // The compiler has reported a policy parameter on code that cannot be a template.
    if (!template && home.hasBody(generic)) continue;
    for (const parameter of home.policyParametersOf(home.module, generic)) {
      const argument = given[parameter.index];
      if (!argument || isSelected(argument)) continue;
      const name = template?.name ?? (ts.isFunctionDeclaration(generic) ? generic.name?.text : undefined) ?? "load";
      const details = { argument: argument.getText(), value: value.getText().replace(/\s+/g, " "), template: name };
      const related = [{ ...positionOf(parameter.node), message: "The policy parameter is declared here." }];
      return createDiagnostic(catalogue.ignoredArgument, positionOf(value), details, related);
    }
  }
  return undefined;
}

/** Policy arguments that only types reveal. The compiler follows names, so it leaves these as ordinary type arguments. */
export function findIgnoredArguments(project: TypedProject, source: ts.SourceFile): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  walk(project.ts, source, (node) => {
    const given = (node as ts.CallExpression).typeArguments;
    const value = given && instantiatedBy(project, node);
    const diagnostic = value && checkSite(project, value, given);
    if (diagnostic) diagnostics.push(diagnostic);
  });
  return diagnostics;
}
