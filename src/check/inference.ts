// The build infers no policy argument. Where TypeScript does, the types promise a binding that the code does not get.
import type ts from "typescript";
import { linkedBindings, type Generic, type Policy, type PolicyParameter } from "../compiler/inspect.js";
import { createDiagnostic, type Diagnostic } from "../source/diagnostic.js";
import { positionOf } from "../source/module.js";
import { nameOf, withoutExtension } from "../source/paths.js";
import { isVariableUse } from "../source/scopes.js";
import { isMemberAccess, outermost, typeArgumentsOf, unwrap } from "../source/syntax.js";
import { catalogue } from "./catalogue.js";
import { walkCode } from "./leaks/code.js";
import { genericsOf, instantiatedBy } from "./arguments.js";
import type { TypedProject } from "./typed-project.js";

interface Inference {
  readonly generic: Generic;
  readonly types: readonly (ts.Type | undefined)[];
}

function genericOf({ ts }: TypedProject, signature: ts.Signature | undefined): Generic | undefined {
  const owner = signature?.typeParameters?.[0]?.symbol?.declarations?.[0]?.parent;
  return owner && (ts.isFunctionLike(owner) || ts.isClassLike(owner)) ? owner : undefined;
}

function inferredAtCall(project: TypedProject, call: ts.Node): Inference | undefined {
  const signature = project.checker.getResolvedSignature(call as ts.CallLikeExpression);
  // The API gives the arguments, but not the signature that they were given to.
  const generic = genericOf(project, (signature as { target?: ts.Signature } | undefined)?.target);
  const types = generic && project.checker.getTypeArgumentsForResolvedSignature(signature!);
  return types && { generic, types };
}

/** What stands in `actual` where `parameter` stands in `declared`. */
function match(project: TypedProject, parameter: ts.Type, declared: ts.Type, actual: ts.Type, depth = 4): ts.Type[] {
  const { checker } = project;
  [declared, actual] = [checker.getNonNullableType(declared), checker.getNonNullableType(actual)];
  if (declared === parameter) return [actual];
  const partsOf = (type: ts.Type): readonly ts.Type[] =>
    type.aliasTypeArguments ??
    ((type as ts.TypeReference).target ? checker.getTypeArguments(type as ts.TypeReference) : []);
  const isAlike = (declared.aliasSymbol ?? declared.symbol) === (actual.aliasSymbol ?? actual.symbol);
  const given = isAlike && depth > 0 ? partsOf(actual) : [];
  return partsOf(declared).flatMap((part, at) =>
    given[at] ? match(project, parameter, part, given[at], depth - 1) : [],
  );
}

/** For a template that is passed on, as in `repos.map(report)`. */
function inferredAtValue(project: TypedProject, node: ts.Expression): Inference | undefined {
  const { ts, checker } = project;
  const [signature] = checker.getTypeAtLocation(node).getCallSignatures();
  const generic = genericOf(project, signature);
  const context = generic && checker.getContextualType(outermost(ts, node) as ts.Expression);
  const [wanted] = context ? checker.getNonNullableType(context).getCallSignatures() : [];
  if (!generic || !signature || !wanted || wanted.typeParameters) return undefined;
  const typesOf = (one: ts.Signature): ts.Type[] => [
    one.getReturnType(),
    ...one.parameters.map((parameter) => checker.getTypeOfSymbol(parameter)),
  ];
  const actual = typesOf(wanted);
  const types = signature.typeParameters!.map(
    (parameter) =>
      typesOf(signature).flatMap((declared, at) =>
        actual[at] ? match(project, parameter, declared, actual[at]) : [],
      )[0],
  );
  return { generic, types };
}

/** Whether a type only names policies, as it does when nothing was inferred. `FakeClock extends Clock` is a binding's. */
function namesPolicies(project: TypedProject, type: ts.Type, own: readonly Policy[]): boolean {
  const { ts } = project;
  const declared = type.aliasSymbol?.declarations?.[0] ?? type.symbol?.declarations?.[0];
  const node = ts.findAncestor(declared, (at) => ts.isInterfaceDeclaration(at) || ts.isTypeAliasDeclaration(at));
  if (!node) return false;
  const context = project.contextOf(node);
  const name = (node as ts.InterfaceDeclaration).name.text;
  const nodes = context.module.scopes.find(name, context.module.source, "type");
  const { policies = [] } = context.compositionOfDeclared({ kind: "declared", module: context.module, nodes }) ?? {};
  const isReal = (policy: Policy): boolean =>
    own.some(({ id }) => id === policy.id) ||
    (withoutExtension(nameOf(policy.module.path)) !== "mock" && context.findBinding(policy, "normal") !== undefined);
  return policies.length > 0 && policies.every(isReal);
}

/** What the build binds to the parameter, if that is not `inferred`. */
function differingBinding(
  project: TypedProject,
  value: ts.Expression,
  parameter: PolicyParameter,
  inferred: ts.Type,
): string | undefined {
  const { checker } = project;
  if (namesPolicies(project, inferred, parameter.policies)) return undefined;
  const context = project.contextOf(value);
  const site = project.instantiationAt(value);
  for (const policy of parameter.policies) {
    const covers = (type: ts.Type): boolean =>
      checker
        .getApparentType(type)
        .getProperties()
        .some(({ name }) => policy.members.has(name) || policy.open);
    const parts = (inferred.isUnionOrIntersection() ? inferred.types : [inferred]).filter(
      (part) => covers(part) && !namesPolicies(project, part, parameter.policies),
    );
    const at = site?.target.slots.findIndex(
      (slot) => slot.parameter.index === parameter.index && slot.policy.id === policy.id,
    );
    const source = site?.sources[at!];
    if (source?.kind === "values") continue;
    const [selected = ""] = linkedBindings(context.settings, policy.folderName);
    const isBound = ({ symbol }: ts.Type): boolean =>
      !!symbol?.declarations?.some((one) =>
        source?.kind === "parameter"
          ? one === source.parameter.node
          : project.ts.isSourceFile(one) && one.fileName === context.findBinding(policy, selected)?.module.path,
      );
    if (parts.length === 0 || parts.every(isBound)) continue;
    return source?.kind === "parameter" ? `the enclosing '${source.parameter.name}'` : `the selected ${policy.name}`;
  }
  return undefined;
}

function differences(project: TypedProject, value: ts.Expression, { generic, types }: Inference): Diagnostic[] {
  const { ts, checker } = project;
  const home = project.contextOf(generic);
  return home.policyParametersOf(home.module, generic).flatMap((parameter) => {
    const inferred = types[parameter.index];
    const bound = inferred && differingBinding(project, value, parameter, inferred);
    if (!bound) return [];
    const module = inferred.symbol?.declarations?.find(ts.isSourceFile)?.fileName;
    const shown = module ? `typeof ${withoutExtension(nameOf(module))}` : checker.typeToString(inferred);
    const details = { inferred: shown, parameter: parameter.name, name: value.getText().replace(/\s+/g, " "), bound };
    const related = [{ ...positionOf(parameter.node), message: "The policy parameter is declared here." }];
    return createDiagnostic(catalogue.inferredArgument, positionOf(value), details, related);
  });
}

export function findInferredArguments(project: TypedProject, source: ts.SourceFile): Diagnostic[] {
  const { ts } = project;
  const diagnostics: Diagnostic[] = [];
  const callees = new Set<ts.Node>();
  walkCode(ts, source, (node) => {
    const callee = instantiatedBy(project, node);
    const value = callee ? unwrap(ts, callee) : (node as ts.Expression);
    if (callee) callees.add(value);
    else if (callees.has(node) || !(ts.isIdentifier(node) ? isVariableUse(ts, node) : isMemberAccess(ts, node))) return;
    // A function that merely takes a binding as a value, as `rebind` does, is no template.
    const isTemplate = callee
      ? genericsOf(project, value).some((one) => isOfTemplate(project, one))
      : project.templateNamedBy(value);
    if (!isTemplate || typeArgumentsOf(ts, value) || ts.isExpressionWithTypeArguments(node)) return;
    const inference = callee ? inferredAtCall(project, node) : inferredAtValue(project, value);
    if (inference) diagnostics.push(...differences(project, value, inference));
  });
  return diagnostics;
}

function isOfTemplate(project: TypedProject, generic: Generic): boolean {
  const home = project.contextOf(generic);
  const isOwn = project.isOwn(generic);
  return (isOwn ? home.overloadsOf(generic) : [generic]).some((one) => home.templateAt(home.module, one));
}
