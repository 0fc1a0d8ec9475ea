import type ts from "typescript";
import { accessedName, accessOn, outermost, typeArgumentsOf } from "../../source/syntax.js";
import { defaultSettings, linkedBindings, type Settings } from "../config/settings.js";
import { implementationOf } from "./bindings.js";
import type { Context } from "./context.js";
import type { Instantiation, Source } from "./plan.js";
import { listPolicies, type Policy } from "./policies.js";
import { inheritedSource, isPolicyArgument, sourcesOfArgument } from "./sources.js";
import { policyParametersOf, templateOf, type PolicyParameter, type Template } from "./templates.js";
import { resolveValue } from "./values.js";

/** For each policy parameter of `target`, the type argument that `node` gives it, if any. */
function policyArguments(
  context: Context,
  node: ts.Expression,
  target: Template,
): (ts.TypeNode | undefined)[] | undefined {
  const { ts } = context;
  const given = typeArgumentsOf(ts, node);
  if (!given) return [];
  const fitting = target.signatures.filter(({ typeParameters = [] }) => {
    const required = typeParameters.filter((parameter) => !parameter.default).length;
    return given.length >= required && given.length <= typeParameters.length;
  });
  const layouts = (fitting.length > 0 ? fitting : [target.node]).map((signature) =>
    policyParametersOf(context, target.module, signature).map(({ index }) => index),
  );
  // Where overloads differ, one that would take `number` for a policy cannot be the one that is meant.
  const fits = (layout: number[]): boolean =>
    layout.every((index) => !given[index] || isPolicyArgument(context, given[index]));
  const possible = layouts.length > 1 && layouts.some(fits) ? layouts.filter(fits) : layouts;
  const readings = possible.map((layout) => layout.map((index) => given[index]));
  if (readings.every((reading) => target.parameters.every((_, at) => reading[at] === readings[0]![at])))
    return readings[0];
  return context.report(
    "inconsistentOverloads",
    node,
    { name: target.name },
    { node: fitting[1]!, message: "This overload differs from the first." },
  );
}

/** Whether naming a template here is about the one declaration, not about running it with some binding. */
function namesDeclaration({ ts }: Context, node: ts.Expression, target: Template): boolean {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword)
    return parent.right === outer;
  const access = target.kind === "class" ? undefined : accessOn(ts, node);
  return access !== undefined && !["call", "apply", "bind"].includes(accessedName(ts, access) ?? "");
}

/** The binding for each slot of `target`: from the arguments `given`, or else inherited. */
function sourcesOf(
  context: Context,
  node: ts.Expression,
  target: Template,
  given: readonly (ts.TypeNode | undefined)[],
  around: readonly Template[],
): Source[] | undefined {
  const depth = around.indexOf(target);
  const inherit = (parameter: PolicyParameter, policy: Policy): Source => {
    const source = inheritedSource(context, node, target, policy, depth < 0 ? around : around.slice(0, depth));
    // A template that names itself keeps each parameter, even where two cover one policy.
    return depth >= 0 && source.kind === "selected" ? { kind: "parameter", policy, parameter } : source;
  };
  const found = target.parameters.map((parameter, index) =>
    given[index]
      ? sourcesOfArgument(context, given[index], parameter.policies)
      : parameter.policies.map((policy) => inherit(parameter, policy)),
  );
  return found.every((sources) => sources !== undefined) ? found.flat() : undefined;
}

/**
 * What `Box.open<X>` gives to the class `Box`. The method must run in the instantiation that its own `new Box()` makes,
 * since each has its own private names and static fields.
 */
function sourcesFromMethod(
  context: Context,
  node: ts.Expression,
  target: Template,
  around: readonly Template[],
): Source[] {
  const access = target.kind === "class" ? accessOn(context.ts, node) : undefined;
  if (!access || !typeArgumentsOf(context.ts, access)) return [];
  const method = templateOf(context, resolveValue(context, context.module, access));
  const given = method?.kind === "method" ? policyArguments(context, access, method) : undefined;
  const sources = (given?.some(Boolean) && sourcesOf(context, access, method!, given, around)) || [];
  return sources.filter(({ policy }) => sources.filter((other) => other.policy === policy).length === 1);
}

/** The instantiation that `node`, which names `target`, asks for. Nothing if it is left as it is. */
export function instantiationAt(
  context: Context,
  node: ts.Expression,
  target: Template,
  around: readonly Template[],
  isHeld: boolean,
): Instantiation | undefined {
  const given = policyArguments(context, node, target);
  if (!given) return undefined;
  const isInherited = given.every((argument) => !argument);
  const fromMethod = isInherited ? sourcesFromMethod(context, node, target, around) : [];
  if (
    isInherited &&
    fromMethod.length === 0 &&
    (around.length === 0 || isHeld || namesDeclaration(context, node, target))
  )
    return undefined;

  // What the method supplies is not inherited, so it cannot be ambiguous.
  const isSupplied = target.slots.every(({ policy }) => fromMethod.some((source) => source.policy === policy));
  const sources = sourcesOf(context, node, target, given, isSupplied ? [] : around)?.map(
    (source) => fromMethod.find(({ policy }) => policy === source.policy) ?? source,
  );
  if (!sources) return undefined;
  // A local, and a template's own name, hold an instantiation, so there even the selected one has to be asked for.
  const isShared = ({ policy }: Source): boolean =>
    around.some(({ slots }) => slots.some((slot) => slot.policy === policy));
  const holdsOther = around.includes(target) || (isHeld && sources.some(isShared));
  if (sources.every(({ kind }) => kind === "selected") && !holdsOther) return undefined;

  const builtWith = checkBuild(context, node, target, sources);
  return (
    builtWith && { kind: "instantiation", template: around[0], node, target, sources, isInherited, isHeld, builtWith }
  );
}

/** The settings that `target` was or will be built with, provided that it can take these bindings. */
function checkBuild(
  context: Context,
  node: ts.Node,
  target: Template,
  sources: readonly Source[],
): Settings | undefined {
  const { workspace, settings } = context;
  const { module } = target;
  const refuse = (how: string): undefined =>
    context.report("prebuiltTemplate", node, {
      name: target.name,
      how,
      policy: target.parameters.map(({ policies }) => listPolicies(policies)).join(", "),
    });

  if (module.source.isDeclarationFile) {
    const isTestBuild = implementationOf(context, module)?.text.includes("policybind/runtime") ?? false;
    if (isTestBuild) return settings.mode === "test" ? settings : refuse("for tests");
    const needsOnlyNormal = ({ kind, policy }: Source): boolean =>
      kind === "selected" ||
      (kind === "parameter" && linkedBindings(settings, policy.folderName).join() === defaultSettings.binding);
    return settings.mode === "production" && sources.every(needsOnlyNormal) ? undefined : refuse("for production");
  }
  if (!workspace.isBuiltElsewhere(module.path)) return workspace.solution.settingsOf(module.path);
  const theirs = workspace.solution.ownerOf(module.path).settings;
  if (!theirs) return refuse("without policybind");
  return theirs.mode === settings.mode ? theirs : refuse(theirs.mode === "test" ? "for tests" : "for production");
}
