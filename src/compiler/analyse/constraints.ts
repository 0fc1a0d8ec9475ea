import type ts from "typescript";
import type { Module } from "../../source/module.js";
import type { Context } from "./context.js";
import { resolveType, type Entity } from "./names.js";
import { compositionOf } from "./policies.js";

/** Whether `type` is a policy in any form: `Readonly<Fs>`, `Fs | Net`, a mapping of one. `given` are parameters that are. */
export function isMadeFromPolicy(context: Context, module: Module, type: ts.Node, given: ts.Node[] = []): boolean {
  const { ts } = context;
  const inner = (part: ts.Node | undefined): boolean => !!part && isMadeFromPolicy(context, module, part, given);
  if (ts.isParenthesizedTypeNode(type)) return inner(type.type);
  if (ts.isUnionTypeNode(type) || ts.isIntersectionTypeNode(type)) return type.types.some(inner);
  if (ts.isConditionalTypeNode(type)) return inner(type.trueType) || inner(type.falseType);
  if (ts.isMappedTypeNode(type)) return inner((type.typeParameter.constraint as ts.TypeOperatorNode | undefined)?.type);
  const entity = resolveType(context, module, type);
  const typeArguments = (type as ts.NodeWithTypeArguments).typeArguments ?? [];
  if (!entity)
    return /^(?:Readonly|Partial|Required|Pick|Omit|NonNullable)</.test(type.getText()) && inner(typeArguments[0]);
  if (entity.kind === "declared" && given.includes(entity.nodes[0]!)) return true;
  return (
    compositionOf(context, module, type).policies.length > 0 ||
    standsForPolicy(context, entity, typeArguments.map(inner))
  );
}

/** The same for what an alias or interface stands for, with a flag for each of its type arguments. */
export function standsForPolicy(context: Context, entity: Entity | undefined, flags: boolean[] = []): boolean {
  if (entity?.kind !== "declared") return false;
  const { ts } = context;
  return entity.nodes.some((node) => {
    if (!ts.isTypeAliasDeclaration(node) && !ts.isInterfaceDeclaration(node)) return false;
    const answers = context.memo("made from policy", node, () => new Map<string, boolean>());
    const key = flags.join();
    if (answers.has(key)) return answers.get(key);
    // A recursive type finds this answer.
    answers.set(key, false);
    const given = node.typeParameters?.filter((_, index) => flags[index]);
    const parts = ts.isTypeAliasDeclaration(node) ? [node.type] : (node.heritageClauses?.[0]?.types ?? []);
    return answers
      .set(
        key,
        parts.some((part) => isMadeFromPolicy(context, entity.module, part, given)),
      )
      .get(key);
  });
}
