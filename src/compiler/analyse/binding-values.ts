import type ts from "typescript";
import type { Module } from "../../source/module.js";
import { isAmbient, splitPath } from "../../source/syntax.js";
import type { Context } from "./context.js";
import { resolveDeclarations, resolveExport, resolveImportType, resolveQualified, type Entity } from "./names.js";
import type { BindingValue, ValueLocation } from "./plan.js";
import { followAlias, resolveProperty } from "./values.js";

/** Reads `typeof X`, written in `module`, for the policy argument `node` of the file being compiled. */
export function bindingValueOf(
  context: Context,
  module: Module,
  query: ts.TypeQueryNode | ts.ImportTypeNode,
  node: ts.Node,
): BindingValue {
  const { ts } = context;
  const name = ts.isTypeQueryNode(query) ? query.exprName : query.qualifier;
  const split = name && splitPath(ts, name);
  const names = split ? [split.root.getText(), ...split.path] : [];
  const text = query.getText().replace(/^typeof\s*/, "");

  const declarations = ts.isTypeQueryNode(query) ? module.scopes.find(names.shift()!, query, "value") : [];
  let entity = ts.isTypeQueryNode(query)
    ? resolveDeclarations(context, module, declarations, "value")
    : resolveImportType(context, module, query);
  const isGlobal = ts.isTypeQueryNode(query) && declarations.length === 0;
  while (entity?.kind === "module" && names.length > 0)
    entity = resolveQualified(context, entity, names.shift()!, "value");

  const final = names.reduce(
    (owner, next) => owner && resolveProperty(context, owner, next),
    followAlias(context, entity),
  );
  const unreachable = (reason: string, advice: string): undefined =>
    context.report("unreachableValue", node, { name: text, reason, advice });

  const locate = (): ValueLocation | undefined => {
    if (!entity && !isGlobal)
      return unreachable("its import does not lead to a value", "Check the import and what the module exports.");
    if (
      entity?.kind === "declared" &&
      !entity.module.source.isDeclarationFile &&
      entity.nodes.every((one) => isAmbient(ts, one))
    ) {
      return unreachable("it is only declared, and has no value", "Pass an object that exists at run time.");
    }
    const root = split?.root.getText() ?? "";
    const isInScope =
      ts.isTypeQueryNode(query) && context.module.scopes.find(root, node, "value")[0] === declarations[0];
    if (isInScope && !entity?.typeOnly) return { kind: "local", text };
    if (entity?.kind === "module") return { kind: "import", from: entity.module, name: "*", path: names };
    if (entity?.kind === "external") return { kind: "import", from: entity.specifier, name: entity.name, path: names };
    const exported = entity && (entity.exportedAs ?? findExport(context, entity));
    if (exported && exported.module !== context.module)
      return { kind: "import", from: exported.module, name: exported.name, path: names };
    return !entity || entity.module === context.module
      ? unreachable("a local of the same name hides it", "Rename the local.")
      : unreachable("its module does not export it as a value", "Export it.");
  };
  return { text, node, module: moduleBehind(context, final), isNamespace: final?.kind === "module", locate };
}

function findExport(context: Context, { module, nodes }: Entity & { kind: "declared" }): Entity["exportedAs"] {
  for (const name of module.exports.keys()) {
    const entity = resolveExport(context, module, name, "value");
    if (entity?.kind === "declared" && entity.nodes[0] === nodes[0] && !entity.typeOnly) return { module, name };
  }
  return undefined;
}

function moduleBehind(context: Context, entity: Entity | undefined): Module | undefined {
  if (!entity || entity.kind === "external") return undefined;
  if (entity.kind === "module") return entity.module;
  if (entity.exportedAs?.name === "default") return entity.exportedAs.module;
  const byDefault = followAlias(context, resolveExport(context, entity.module, "default", "value"));
  return byDefault?.kind === "declared" && byDefault.nodes[0] === entity.nodes[0] ? entity.module : undefined;
}
