import type ts from "typescript";
import { useOf, type Plan, type Policy, type Template } from "../../compiler/inspect.js";
import { isVariableUse } from "../../source/scopes.js";
import {
  accessedName,
  accessOn,
  isConst,
  isInside,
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
import type { Holders } from "./holders.js";
import { implementationsOf } from "./implementations.js";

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
  /** It is a variable with functions in it, such as a table, and `bodies` is what was put there. */
  readonly isHolder?: boolean;
}

/** Whether a function or class that `node` names may run because of it. */
function mayRun({ ts }: TypedProject, node: ts.Expression): boolean {
  const { parent } = outermost(ts, node);
  const access = accessOn(ts, node);
  if (access) return ["call", "apply", "bind"].includes(accessedName(ts, access) ?? "");
  return ts.isExpressionWithTypeArguments(parent) || ["call", "new", "take"].includes(useOf(ts, node));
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

/** Whether `body` itself names a template as a value, so that one in a local variable may have inherited there. */
function takesTemplate(project: TypedProject, body: ts.Node): boolean {
  const isTaken = (site: Plan["sites"][number]): boolean =>
    site.kind === "instantiation" && isInside(site.node, body) && useOf(project.ts, site.node) === "take";
  return project.planOf(body).sites.some(isTaken);
}

/** The template that a value is where the compiler cannot see it, as in an array or a callback's parameter. */
function hiddenTemplate(project: TypedProject, node: ts.Expression, body: ts.Node): Template | undefined {
  const { ts } = project;
  if (!["call", "new"].includes(useOf(ts, node)) || typeArgumentsOf(ts, node)) return undefined;
  const [generic] = genericsOf(project, node);
  const home = generic && project.contextOf(generic);
  const template = home && home.templateAt(home.module, generic);
  if (!template) return undefined;
  let { root } = splitPath(ts, node);
  while (ts.isElementAccessExpression(root)) ({ root } = splitPath(ts, root.expression));
  const declaration = ts.isIdentifier(root) ? project.symbolOf(root)?.valueDeclaration : undefined;
  if (!declaration || !isInside(declaration, body)) return declaration && template;
  // What a caller hands in has the binding that the caller gave it.
  const owner = ts.findAncestor(declaration, ts.isParameter)?.parent;
  const isHandedIn = owner !== undefined && (owner === body || owner.parent === body);
  return isHandedIn || takesTemplate(project, body) ? undefined : template;
}

/** The template class of which the module made an instance, as in `const cache = new Cache()`, if `node` calls its method. */
function sharedInstance(project: TypedProject, node: ts.Expression): Template | undefined {
  const { ts } = project;
  if (!isMemberAccess(ts, node) || useOf(ts, node) !== "call") return undefined;
  const declaration = project.symbolOf(node.expression)?.valueDeclaration;
  if (!declaration || !project.isOwn(declaration) || ts.findAncestor(declaration, ts.isFunctionLike)) return undefined;
  const home = project.contextOf(declaration);
  const value = home.initialValueOf(declaration);
  return value && ts.isNewExpression(value) && !value.typeArguments
    ? home.templateOf(home.resolveValue(home.module, value.expression))
    : undefined;
}

function callAt(project: TypedProject, holders: Holders, node: ts.Expression, body: ts.Node): Call | undefined {
  const { ts } = project;
  const context = project.contextOf(node);
  const isRun = mayRun(project, node);
  const named = isRun ? context.templateOf(context.resolveValue(context.module, node)) : undefined;
  const template = named ?? (isRun ? hiddenTemplate(project, node, body) : undefined);
  if (template) {
    const given = typeArgumentsOf(ts, node) ?? [];
    const bound = template.parameters.flatMap(({ index, policies }) => (given[index] ? policies : []));
    const bodies = project.isOwn(template.node) ? [template.node] : [];
    return { node, name: template.name, bodies, template, inherits: template === named, bound };
  }
  const declarations = (project.symbolOf(node)?.declarations ?? []).filter(
    (one) => project.isOwn(one) && !isInside(one, body) && (isRun || ts.isAccessor(one)),
  );
  const isPolicyMember = project.planOf(node).sites.some((site) => site.kind === "access" && site.node === node);
  const overriding = isPolicyMember ? [] : declarations.flatMap((one) => implementationsOf(project, one));
  const bodies = [...declarations, ...overriding.filter((one) => !isInside(one, body))].flatMap((one) =>
    bodiesOf(project, one),
  );
  const shared = sharedInstance(project, node);
  if (shared && bodies.length > 0) return { node, name: shared.name, bodies, template: shared };
  if (bodies.length > 0) return { node, name: nameOf(project, node, declarations[0]!), bodies };
  const held = holders.heldIn(node).filter((one) => !isInside(one, body));
  return held.length > 0 ? { node, name: node.getText(), bodies: held, isHolder: true } : undefined;
}

/** All the user's own code that `body` names to run. */
export function callsIn(project: TypedProject, holders: Holders, body: ts.Node): Call[] {
  const { ts } = project;
  const calls: Call[] = [];
  walkCode(ts, body, (node) => {
    const isName = ts.isIdentifier(node) ? isVariableUse(ts, node) : isMemberAccess(ts, node);
    const call = isName ? callAt(project, holders, node as ts.Expression, body) : undefined;
    if (call) calls.push(call);
  });
  // `steps[name]()` is one finding, at the call, and not another at `steps`.
  const isPartOfTemplate = ({ node }: Call): boolean =>
    calls.some((other) => other.template && isInside(node, other.node));
  return calls.filter((call) => !call.isHolder || !isPartOfTemplate(call));
}
