import type ts from "typescript";
import { isAmbient, loadedSpecifier, walk } from "../../source/syntax.js";
import type { Context } from "./context.js";
import type { Plan } from "./plan.js";
import { Planner } from "./planner.js";
import { checkFollowed, checkGeneric } from "./template-rules.js";
import type { Generic } from "./templates.js";

/** Finds everything in the file that has to do with policies, and reports what breaks a rule. */
export function analyse(context: Context): Plan {
  const { ts, module } = context;
  const plan = new Planner(context);
  const { SyntaxKind } = ts;
  // Uses are looked at afterwards, when it is known which names and places can matter.
  const uses: ts.Expression[] = [];
  const generics: ts.Node[] = [];
  walk(ts, module.source, (node) => {
    switch (node.kind) {
      case SyntaxKind.Identifier:
        if (plan.identifier(node as ts.Identifier)) uses.push(node as ts.Identifier);
        return false;
      case SyntaxKind.ThisKeyword:
      case SyntaxKind.SuperKeyword:
      case SyntaxKind.AwaitExpression:
        return void uses.push(node as ts.Expression);
      case SyntaxKind.CallExpression:
        if (loadedSpecifier(ts, node as ts.Expression)) uses.push(node as ts.Expression);
        break;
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
    if ((node as ts.CallExpression).typeArguments) generics.push(node);
    const isGeneric = (node as Generic).typeParameters && (ts.isFunctionLike(node) || ts.isClassLike(node));
    const template = isGeneric && !isAmbient(ts, node) ? checkGeneric(context, node) : undefined;
    if (template) plan.templates.push(template);
  });
  for (const node of uses) plan.use(node);
  for (const node of generics) checkFollowed(context, node);
  return plan;
}
