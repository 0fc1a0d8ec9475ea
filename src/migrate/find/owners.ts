import type ts from "typescript";
import type { Analysis, Generic } from "../../compiler/inspect.js";
import { hasModifier, isAmbient, isConst, outermost, propertyName } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";
import { isExported } from "./origins.js";

/** The function, class or static method that could take a policy parameter for some code, or why there is none. */
export type Ownership = { readonly owner: Generic } | { readonly owner?: undefined; readonly reason: string };

const isStatic = (ts: TypeScript, node: ts.Node): boolean =>
  ts.isClassStaticBlockDeclaration(node) || hasModifier(ts, node, ts.SyntaxKind.StaticKeyword);

export function ownershipOf({ ts }: Analysis, node: ts.Node): Ownership {
  const ancestors: ts.Node[] = [];
  for (let at = node; !ts.isSourceFile(at); at = at.parent) ancestors.unshift(at);
  const index = ancestors.findIndex((at) => ts.isFunctionLike(at) || ts.isClassLike(at));
  const candidate = ancestors[index] as Generic | undefined;
  if (!candidate || isAmbient(ts, candidate)) return { reason: "it is outside any function" };
  const reason = obstacleAround(ts, candidate);
  if (reason) return { reason };
  if (!ts.isClassLike(candidate)) return { owner: implementationOf(ts, candidate) };

  const inside = ancestors.slice(index + 1);
  const [member] = inside;
  if (inside.slice(0, 3).some((at) => ts.isDecorator(at) || (ts.isComputedPropertyName(at) && at.parent === member))) {
    return { reason: "decorators and computed names cannot name a class's type parameter" };
  }
  if (!member || !isStatic(ts, member)) return { owner: candidate };
  if (!ts.isMethodDeclaration(member) || propertyName(ts, member.name) === undefined) {
    return { reason: "of static members, only named methods can be templates" };
  }
  return ts.getDecorators(member)
    ? { reason: "a decorated static method cannot be a template" }
    : { owner: implementationOf(ts, member) };
}

function obstacleAround(ts: TypeScript, node: Generic): string | undefined {
  let { parent } = node;
  while (ts.isParenthesizedExpression(parent)) parent = parent.parent;
  if (ts.isTypeNode(node) || ts.isTypeElement(node)) return "it is in a type";
  if (ts.isSourceFile(parent) || ts.isExportAssignment(parent)) return undefined;
  if (!ts.isVariableDeclaration(parent) || !ts.isSourceFile(parent.parent.parent.parent)) {
    return "only a module-level function, class or `const` can be a template";
  }
  if (!isConst(ts, parent) || !ts.isIdentifier(parent.name)) return "a template must be declared with `const`";
  return parent.type && "its declared type has no policy parameter";
}

/** An overload belongs to the signature with the body, which follows it. */
function implementationOf(ts: TypeScript, node: Generic): Generic {
  if ((node as ts.FunctionLikeDeclaration).body) return node;
  const { parent } = node;
  const siblings: readonly ts.Node[] = ts.isClassLike(parent) ? parent.members : (parent as ts.SourceFile).statements;
  const next = siblings.slice(siblings.indexOf(node)).find((one) => (one as ts.FunctionLikeDeclaration).body);
  return (next as Generic | undefined) ?? node;
}

/** Whether another module can import an owner, or its class, by name. */
export function isImportable(file: Analysis, owner: Generic): boolean {
  const { ts } = file;
  if (ts.isMethodDeclaration(owner)) return isImportable(file, owner.parent as Generic);
  const { parent } = outermost(ts, owner);
  return ts.isExportAssignment(parent) || isExported(file, ts.isVariableDeclaration(parent) ? parent : owner);
}

export function nameOfOwner(ts: TypeScript, owner: Generic): string {
  if (ts.isMethodDeclaration(owner)) return `${nameOfOwner(ts, owner.parent as Generic)}.${owner.name.getText()}`;
  return (ts.findAncestor(owner, ts.isVariableDeclaration)?.name ?? owner.name)?.getText() ?? "default";
}

/** Whether `node` runs while its module loads, as far as its own place tells. */
export const runsAtImport = (ts: TypeScript, node: ts.Node): boolean =>
  !ts.findAncestor(node, (at) => ts.isFunctionLike(at) || (ts.isPropertyDeclaration(at) && !isStatic(ts, at)));
