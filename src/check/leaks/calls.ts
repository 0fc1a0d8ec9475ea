import type ts from "typescript";
import { useOf, type Policy, type Template } from "../../compiler/inspect.js";
import { isVariableUse } from "../../source/scopes.js";
import {
  accessedName,
  accessOn,
  isConst,
  isMemberAccess,
  outermost,
  propertyName,
  splitPath,
  typeArgumentsOf,
  unwrap,
} from "../../source/syntax.js";
import { genericsOf } from "../arguments.js";
import type { TypedProject } from "../typed-project.js";
import { walkCode } from "./code.js";

/** A place that calls other code, or passes it on to be called. */
export interface Call {
  readonly node: ts.Node;
  readonly name: string;
  /** What then runs. */
  readonly bodies: readonly ts.Node[];
  /** The template that it is, if the code says nothing of its bindings. */
  readonly template?: Template;
  /** The compiler sees which template is meant, and hands on what the enclosing one has. */
  readonly inherits?: boolean;
  /** Policies that the code binds itself here. */
  readonly bound?: readonly Policy[];
}

const isInside = (node: ts.Node, body: ts.Node): boolean =>
  node.getSourceFile() === body.getSourceFile() && node.pos >= body.pos && node.end <= body.end;

/** Whether a function or class that `node` names may run because of it. */
function mayRun({ ts }: TypedProject, node: ts.Expression): boolean {
  const { parent } = outermost(ts, node);
  const access = accessOn(ts, node);
  if (access) return ["call", "apply", "bind"].includes(accessedName(ts, access) ?? "");
  return ts.isExpressionWithTypeArguments(parent) || ["call", "new", "take"].includes(useOf(ts, node));
}

function symbolOf({ ts, checker }: TypedProject, node: ts.Expression): ts.Symbol | undefined {
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(ts.isElementAccessExpression(node) ? node.argumentExpression : node);
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The code that runs when what `node` declares is called. */
function bodiesOf(project: TypedProject, node: ts.Node): ts.Node[] {
  const { ts, checker } = project;
  if (ts.isFunctionLike(node)) return (node as ts.FunctionLikeDeclaration).body ? [node] : [];
  if (ts.isClassLike(node)) {
    const isField = (member: ts.ClassElement): boolean =>
      ts.isPropertyDeclaration(member) &&
      !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) &&
      !ts.isFunctionLike(member.initializer);
    const members = node.members.filter((member) => ts.isConstructorDeclaration(member) || isField(member));
    return [...members, ...(node.heritageClauses ?? [])];
  }
  const isFunction = (): boolean => checker.getTypeAtLocation(node).getCallSignatures().length > 0;
  if (ts.isShorthandPropertyAssignment(node)) return isFunction() ? [node] : [];
  const isFixed = ts.isVariableDeclaration(node)
    ? isConst(ts, node)
    : ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node);
  const initializer = isFixed
    ? (node as ts.VariableDeclaration).initializer
    : ts.isExportAssignment(node)
      ? node.expression
      : undefined;
  const value = initializer && unwrap(ts, initializer);
  if (!value) return [];
  if (ts.isFunctionLike(value) || ts.isClassLike(value)) return bodiesOf(project, value);
  if (!ts.isExportAssignment(node) && !isFunction()) return [];
  // A function that was made from others, as by `memoize(read)`, is taken to call them.
  if (ts.isCallExpression(value))
    return value.arguments.filter((one) => ts.isFunctionLike(one) || ts.isIdentifier(one));
  return ts.isIdentifier(value) || isMemberAccess(ts, value) ? [value] : [];
}

function nameOf({ ts }: TypedProject, node: ts.Expression, declaration: ts.Node): string {
  const own = propertyName(ts, (declaration as ts.NamedDeclaration).name) ?? node.getText();
  const owner = ts.isClassLike(declaration.parent) ? declaration.parent.name?.text : undefined;
  return owner ? `${owner}.${own}` : own;
}

/** The template that a module's value holds where the compiler cannot see it, as in an array. */
function hiddenTemplate(project: TypedProject, node: ts.Expression): Template | undefined {
  const { ts } = project;
  if (!["call", "new"].includes(useOf(ts, node)) || typeArgumentsOf(ts, node)) return undefined;
  let { root } = splitPath(ts, node);
  while (ts.isElementAccessExpression(root)) ({ root } = splitPath(ts, root.expression));
  const declaration = ts.isIdentifier(root) ? symbolOf(project, root)?.valueDeclaration : undefined;
  if (!declaration || ts.findAncestor(declaration.parent, ts.isFunctionLike)) return undefined;
  const [generic] = genericsOf(project, node);
  const home = generic && project.contextOf(generic);
  return home && home.templateAt(home.module, generic);
}

/** The template class of which the module made an instance, as in `const cache = new Cache()`, if `node` calls its method. */
function sharedInstance(project: TypedProject, node: ts.Expression): Template | undefined {
  const { ts } = project;
  if (!isMemberAccess(ts, node) || useOf(ts, node) !== "call") return undefined;
  const declaration = symbolOf(project, node.expression)?.valueDeclaration;
  if (!declaration || !project.isOwn(declaration) || ts.findAncestor(declaration, ts.isFunctionLike)) return undefined;
  const home = project.contextOf(declaration);
  const value = home.initialValueOf(declaration);
  return value && ts.isNewExpression(value) && !value.typeArguments
    ? home.templateOf(home.resolveValue(home.module, value.expression))
    : undefined;
}

function callAt(project: TypedProject, node: ts.Expression, body: ts.Node): Call | undefined {
  const { ts } = project;
  const context = project.contextOf(node);
  const isRun = mayRun(project, node);
  const named = isRun ? context.templateOf(context.resolveValue(context.module, node)) : undefined;
  const template = named ?? (isRun ? hiddenTemplate(project, node) : undefined);
  if (template) {
    const given = typeArgumentsOf(ts, node) ?? [];
    const bound = template.parameters.flatMap(({ index, policies }) => (given[index] ? policies : []));
    const bodies = project.isOwn(template.node) ? [template.node] : [];
    return { node, name: template.name, bodies, template, inherits: template === named, bound };
  }
  const declarations = (symbolOf(project, node)?.declarations ?? []).filter(
    (one) => project.isOwn(one) && !isInside(one, body) && (isRun || ts.isAccessor(one)),
  );
  const bodies = declarations.flatMap((one) => bodiesOf(project, one));
  const shared = sharedInstance(project, node);
  if (shared && bodies.length > 0) return { node, name: shared.name, bodies, template: shared };
  return bodies.length > 0 ? { node, name: nameOf(project, node, declarations[0]!), bodies } : undefined;
}

/** All the user's own code that `body` names to run. */
export function callsIn(project: TypedProject, body: ts.Node): Call[] {
  const { ts } = project;
  const calls: Call[] = [];
  walkCode(ts, body, (node) => {
    const isName = ts.isIdentifier(node) ? isVariableUse(ts, node) : isMemberAccess(ts, node);
    const call = isName ? callAt(project, node as ts.Expression, body) : undefined;
    if (call) calls.push(call);
  });
  return calls;
}
