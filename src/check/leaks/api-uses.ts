import type ts from "typescript";
import { accessedName, accessOn, isConst, loadedSpecifier, outermost, unwrap } from "../../source/syntax.js";
import { isVariableUse } from "../../source/scopes.js";
import { nameOfApi, systemAreaOf, type Area } from "../../system-apis.js";
import type { TypedProject } from "../typed-project.js";
import { Origins, type Origin } from "./origins.js";
import { walkCode } from "./code.js";

/** A use of an import or a global. */
export interface ApiUse {
  readonly node: ts.Node;
  readonly origin: Origin;
  /** Nothing unless it is called or constructed. */
  readonly arguments: readonly ts.Expression[] | undefined;
  readonly area: Area | undefined;
  /** For messages. */
  readonly name: string;
}

function describe({ ts }: TypedProject, node: ts.Node, origin: Origin): ApiUse {
  const outer = outermost(ts, node);
  const { parent } = outer;
  const isCalled = (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression === outer;
  const given = isCalled ? (parent.arguments ?? []) : undefined;
  const area = systemAreaOf(origin, given ? (given.length === 0 ? "call-empty" : "call") : "read");
  const name = area ? nameOfApi(origin) : node.getText().replace(/\s+/g, "");
  return { node, origin, arguments: given, area, name: name === "Date" ? "new Date()" : name };
}

/** Whether the code only asks what a value is, as in feature detection. */
function isInspected({ ts }: TypedProject, node: ts.Node): boolean {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (!ts.isBinaryExpression(parent)) return ts.isTypeOfExpression(parent) && !/\benv\./.test(node.getText());
  return parent.right === outer && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
}

/** The uses of imports and globals in `body`, each with the longest path of properties that it names. */
export function apiUsesIn(project: TypedProject, body: ts.Node): ApiUse[] {
  const { ts, checker } = project;
  const context = project.contextOf(body);
  const { module } = context;
  // A primitive that was read earlier is only data by now.
  const isPrimitive = (node: ts.Node): boolean => {
    const type = checker.getNonNullableType(checker.getTypeAtLocation(node));
    const { StringLike, NumberLike, BigIntLike, BooleanLike } = ts.TypeFlags;
    const parts = type.isUnion() ? type.types : [type];
    return parts.every(({ flags }) => flags & (StringLike | NumberLike | BigIntLike | BooleanLike));
  };
  const isAlias = (node: ts.VariableDeclaration | ts.BindingElement): boolean =>
    project.program.getSourceFile(node.getSourceFile().fileName) === node.getSourceFile() && !isPrimitive(node.name);
  const origins = new Origins(context, isAlias);
  const uses: ApiUse[] = [];
  const add = (node: ts.Node, origin: Origin | undefined): void =>
    void (origin && uses.push(describe(project, node, origin)));

  walkCode(ts, body, (node) => {
    if (ts.isBindingElement(node) && ts.isIdentifier(node.name) && !(isConst(ts, node) && isAlias(node))) {
      return add(node.name, origins.ofInitialiser(module, node));
    }
    const isRoot = ts.isIdentifier(node)
      ? isVariableUse(ts, node)
      : ts.isMetaProperty(node) || (ts.isExpression(node) && loadedSpecifier(ts, node) !== undefined);
    if (!isRoot) return;
    let chain = node as ts.Expression;
    for (let next; (next = accessOn(ts, chain)) && accessedName(ts, next) !== undefined;) chain = next;
    if (isInspected(project, chain)) return;
    const origin = origins.ofExpression(module, chain);
    const { parent } = outermost(ts, chain);
    // Naming an object or a function does nothing yet: the uses of the new name are what count.
    const isNaming =
      origin &&
      ts.isVariableDeclaration(parent) &&
      (ts.isObjectBindingPattern(parent.name) ||
        (ts.isIdentifier(parent.name) && isConst(ts, parent) && isAlias(parent)));
    if (!isNaming) add(unwrap(ts, chain), origin);
  });
  return uses;
}
