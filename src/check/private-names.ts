import type ts from "typescript";
import type { Template } from "../compiler/inspect.js";
import { isConst, unwrap } from "../source/syntax.js";
import { isAllowed, walkCode } from "./leaks/code.js";
import type { TypedProject } from "./typed-project.js";

/** Whether `node` is surely the class that it is written in, or one of that instantiation's instances. */
function isOwnObject(project: TypedProject, template: Template, node: ts.Expression, depth = 3): boolean {
  const { ts } = project;
  const value = unwrap(ts, node);
  if (value.kind === ts.SyntaxKind.ThisKeyword) return true;
  if (ts.isNewExpression(value)) return isOwnObject(project, template, value.expression, depth);
  if (project.templateNamedBy(value)?.node === template.node)
    return (project.instantiationAt(value)?.sources ?? []).every(({ kind }) => kind === "parameter");
  const declaration = ts.isIdentifier(value) ? project.symbolOf(value)?.valueDeclaration : undefined;
  if (!declaration || !ts.isVariableDeclaration(declaration) || !isConst(ts, declaration)) return false;
  return depth > 0 && !!declaration.initializer && isOwnObject(project, template, declaration.initializer, depth - 1);
}

/** The `#private` names that a class template uses on an object that may be of another instantiation. */
export function foreignPrivateUses(project: TypedProject, template: Template): ts.PrivateIdentifier[] {
  const { ts } = project;
  if (!ts.isClassLike(template.node)) return [];
  const declared = new Set(template.node.members.map(({ name }) => name && ts.isPrivateIdentifier(name) && name.text));
  const uses: ts.PrivateIdentifier[] = [];
  walkCode(ts, template.node, (node) => {
    if (!ts.isPrivateIdentifier(node) || !declared.has(node.text) || isAllowed(node)) return;
    const { parent } = node;
    const object = ts.isPropertyAccessExpression(parent)
      ? parent.expression
      : ts.isBinaryExpression(parent) && parent.right;
    if (object && !isOwnObject(project, template, object)) uses.push(node);
  });
  return uses;
}
