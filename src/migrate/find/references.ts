import type ts from "typescript";
import type { Context } from "../../compiler/analyse/context.js";
import { policyParametersOf, type Generic } from "../../compiler/analyse/templates.js";
import { isWritten, typeArgumentsOf } from "../../compiler/analyse/uses.js";
import { initialValueOf, resolveValue } from "../../compiler/analyse/values.js";
import { importedBy } from "../../compiler/modules/imports.js";
import { accessedName, accessOn, outermost } from "../../compiler/modules/syntax.js";
import { isInstalled } from "../../compiler/paths.js";
import { walkValues } from "./positions.js";
import { ownershipOf } from "./owners.js";

/** A place that would hand its policy on to `target`, if both were templates. */
export interface Reference {
  readonly file: Context;
  readonly node: ts.Expression;
  readonly target: Generic;
}

/** Names are resolved by the compiler's own rules, so a policy is carried exactly as far as a build hands it on. */
export function findReferences(file: Context): Reference[] {
  const { ts, module } = file;
  const references: Reference[] = [];
  walkValues(ts, module.source, (root) => {
    if (ts.isIdentifier(root) && !mayLeadToOwner(file, root)) return;
    for (let node: ts.Expression | undefined = root; node; node = accessOn(ts, node)) {
      const entity = resolveValue(file, module, node);
      if (!entity) return;
      if (entity.kind !== "declared" || (node === root && !ts.isIdentifier(root))) continue;
      const declared = entity.nodes.map((one) => initialValueOf(file, one) ?? one);
      const target = declared.find((one) => ownershipOf(file, one).owner === one) as Generic | undefined;
      if (!target || !handsPolicyOn(file, node, target)) continue;
      const given = typeArgumentsOf(ts, node)?.length ?? 0;
      const isBound = policyParametersOf(file, entity.module, target).some(({ index }) => index < given);
      if (!isBound) references.push({ file, node, target });
    }
  });
  return references;
}

function mayLeadToOwner({ ts, module, workspace, trail }: Context, name: ts.Identifier): boolean {
  const [declaration] = module.scopes.find(name.text, name, "value");
  if (!declaration || ts.isParameter(declaration)) return false;
  const imported = importedBy(ts, declaration);
  const path = imported && workspace.resolve(imported.specifier, module.path, trail);
  return !imported || (path !== undefined && !isInstalled(path));
}

function handsPolicyOn({ ts }: Context, node: ts.Expression, target: Generic): boolean {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) return false;
  const access = accessOn(ts, node);
  if (!access) return !isWritten(ts, node);
  return !ts.isClassLike(target) && ["call", "apply", "bind"].includes(accessedName(ts, access) ?? "");
}
