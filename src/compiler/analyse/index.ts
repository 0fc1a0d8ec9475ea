import type ts from "typescript";
import { isAmbient, walk } from "../../source/syntax.js";
import type { Context } from "./context.js";
import type { Plan } from "./plan.js";
import { Planner } from "./planner.js";
import { checkGeneric } from "./template-rules.js";
import type { Generic } from "./templates.js";

/** Finds everything in the file that has to do with policies, and reports what breaks a rule. */
export function analyse(context: Context): Plan {
  const { ts, module } = context;
  const plan = new Planner(context);
  const { SyntaxKind } = ts;
  // Uses are looked at afterwards, when it is known which names and places can matter.
  const uses: ts.Expression[] = [];
  walk(ts, module.source, (node) => {
    switch (node.kind) {
      case SyntaxKind.Identifier:
        if (plan.identifier(node as ts.Identifier)) uses.push(node as ts.Identifier);
        return false;
      case SyntaxKind.ThisKeyword:
      case SyntaxKind.SuperKeyword:
      case SyntaxKind.AwaitExpression:
        return void uses.push(node as ts.Expression);
      case SyntaxKind.VariableDeclaration:
        return plan.variable(node as ts.VariableDeclaration);
      case SyntaxKind.InterfaceDeclaration:
      case SyntaxKind.TypeAliasDeclaration:
        plan.count((node as ts.InterfaceDeclaration).name);
        return false;
      case SyntaxKind.HeritageClause:
        return (node as ts.HeritageClause).token === SyntaxKind.ExtendsKeyword;
      case SyntaxKind.JsxClosingElement:
        return false;
    }
    if (node.kind >= SyntaxKind.FirstTypeNode && node.kind <= SyntaxKind.LastTypeNode) return false;
    const isGeneric = (node as Generic).typeParameters && (ts.isFunctionLike(node) || ts.isClassLike(node));
    const template = isGeneric && !isAmbient(ts, node) ? checkGeneric(context, node) : undefined;
    if (template) plan.templates.push(template);
  });
  for (const node of uses) plan.use(node);
  return plan;
}
