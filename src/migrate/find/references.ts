import type ts from "typescript";
import type { Analysis, Generic } from "../../compiler/inspect.js";
import { importedBy } from "../../source/imports.js";
import { isInstalled } from "../../source/paths.js";
import { accessedName, accessOn, isWritten, outermost, typeArgumentsOf } from "../../source/syntax.js";
import { ownershipOf } from "./owners.js";
import { walkValues } from "./positions.js";

/** A place that would hand its policy on to `target`, if both were templates. */
export interface Reference {
  readonly file: Analysis;
  readonly node: ts.Expression;
  readonly target: Generic;
}

/** Names are resolved by the compiler's own rules, so a policy is carried exactly as far as a build hands it on. */
export function findReferences(file: Analysis): Reference[] {
  const { ts, module } = file;
  const references: Reference[] = [];
  walkValues(ts, module.source, (root) => {
    if (ts.isIdentifier(root) && !mayLeadToOwner(file, root)) return;
    for (let node: ts.Expression | undefined = root; node; node = accessOn(ts, node)) {
      const entity = file.resolveValue(module, node);
      if (!entity) return;
      if (entity.kind !== "declared" || (node === root && !ts.isIdentifier(root))) continue;
      const declared = entity.nodes.map((one) => file.initialValueOf(one) ?? one);
      const target = declared.find((one) => ownershipOf(file, one).owner === one) as Generic | undefined;
      if (!target || !handsPolicyOn(file, node, target)) continue;
      const given = typeArgumentsOf(ts, node)?.length ?? 0;
      const isBound = file.policyParametersOf(entity.module, target).some(({ index }) => index < given);
      if (!isBound) references.push({ file, node, target });
    }
  });
  return references;
}

function mayLeadToOwner({ ts, module, workspace, trail }: Analysis, name: ts.Identifier): boolean {
  const [declaration] = module.scopes.find(name.text, name, "value");
  if (!declaration || ts.isParameter(declaration)) return false;
  const imported = importedBy(ts, declaration);
  const path = imported && workspace.resolve(imported.specifier, module.path, trail);
  return !imported || (path !== undefined && !isInstalled(path));
}

function handsPolicyOn({ ts }: Analysis, node: ts.Expression, target: Generic): boolean {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) return false;
  const access = accessOn(ts, node);
  if (!access) return !isWritten(ts, node);
  return !ts.isClassLike(target) && ["call", "apply", "bind"].includes(accessedName(ts, access) ?? "");
}
