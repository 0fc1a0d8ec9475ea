import type ts from "typescript";
import { defaultSettings, linkedBindings, type Settings } from "../config/settings.js";
import { accessedName, accessOn, outermost } from "../modules/syntax.js";
import { implementationOf } from "./bindings.js";
import type { Context } from "./context.js";
import type { Instantiation, Source } from "./plan.js";
import { listPolicies } from "./policies.js";
import { inheritedSource, isPolicyArgument, sourcesOfArgument } from "./sources.js";
import { policyParametersOf, type Template } from "./templates.js";
import { typeArgumentsOf } from "./uses.js";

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

/** The instantiation that `node`, which names `target`, asks for. Nothing if it is left as it is. */
export function instantiationAt(
  context: Context,
  node: ts.Expression,
  target: Template,
  around: readonly Template[],
): Instantiation | undefined {
  const given = policyArguments(context, node, target);
  if (!given) return undefined;
  const isInherited = given.every((argument) => !argument);
  if (isInherited && (around.length === 0 || namesDeclaration(context, node, target))) return undefined;

  const sources: Source[] = [];
  for (const [index, parameter] of target.parameters.entries()) {
    const argument = given[index];
    // A template that names itself keeps each parameter, even where two cover one policy.
    const isSelf = around.includes(target);
    const found = argument
      ? sourcesOfArgument(context, argument, parameter.policies)
      : parameter.policies.map((policy): Source =>
          isSelf ? { kind: "parameter", policy, parameter } : inheritedSource(context, node, target, policy, around),
        );
    if (!found) return undefined;
    sources.push(...found);
  }
  // Inside a class, its own name is the current instantiation, so even the selected one has to be asked for.
  if (sources.every(({ kind }) => kind === "selected") && !around.includes(target)) return undefined;

  const builtWith = checkBuild(context, node, target, sources);
  return builtWith && { kind: "instantiation", template: around[0], node, target, sources, isInherited, builtWith };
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
