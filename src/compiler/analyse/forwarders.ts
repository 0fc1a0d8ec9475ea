import { isBuiltin } from "node:module";
import type ts from "typescript";
import { importedBy, type ImportedName } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import { hasModifier, isConst, isPrimitiveLiteral, propertyName, splitPath, unwrap } from "../../source/syntax.js";
import type { Context } from "./context.js";
import { hasEffects } from "./effects.js";
import { isFixedRoute } from "./hops.js";
import { resolveImport } from "./names.js";
import * as platform from "../../source/platform.js";

/** An import or a global, and the properties read from it. */
export interface Target {
  readonly root: { readonly global: string } | (ImportedName & { readonly importer: Module });
  readonly path: readonly string[];
  /** It is known to be the same whenever it is read. */
  readonly isConstant: boolean;
  /** It is taken to stay the same while the arguments of a call are evaluated. */
  readonly isStable: boolean;
  /** Reading it gives what the binding has: no `const` on the way holds an earlier value. Only then is it inlined. */
  readonly isExact: boolean;
  /** Calling it on its own is the same as calling it where it stands. */
  readonly ignoresThis: boolean;
}

/** A parameter by its place, or a literal by its text. */
export type ForwardedArgument = number | string;

/** A member that does nothing of its own. */
export type Forwarder = { readonly target: Target } &
  /** It is the target: a re-export, or a `const` that holds it. */
  (
    | { readonly form: "alias" }
    /** A property that stands for the target's, read or written at each use. */
    | { readonly form: "property"; readonly isWritable: boolean; readonly keepsThis: boolean }
    /** A function with no parameters that reads the target. */
    | { readonly form: "reader" }
    | {
        readonly form: "call" | "new";
        readonly arguments: readonly ForwardedArgument[];
        /** Parameters before any rest parameter, which then comes last. */
        readonly arity: number;
        readonly hasRest: boolean;
        readonly returnsResult: boolean;
      }
  );

export const isVariable = ({ ts }: Context, node: ts.Node): boolean =>
  (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) && !isConst(ts, node);

export function targetOfImport(
  context: Context,
  importer: Module,
  imported: ImportedName,
  path: readonly string[] = [],
): Target {
  const { specifier, name } = imported;
  const target = { root: { specifier, name, importer }, path, isExact: true };
  const isWhole = name === "*" || name === "=" || (name === "default" && isBuiltin(specifier));
  const [first, ...rest] = isWhole ? path : [name, ...path];
  if (isBuiltin(specifier)) {
    const isStable = rest.length <= (first === "promises" ? 1 : 0);
    const isPure = platform.pureModules.has(specifier.replace("node:", "")) || context.isStock(importer.path);
    const isConstant = first === undefined || (isStable && isPure);
    return { ...target, isConstant, isStable, ignoresThis: isStable && !platform.emitterMethods.has(path[0] ?? "") };
  }
  const isConstantExport = (exported: ImportedName): boolean => {
    const entity = resolveImport(context, importer, exported, "value");
    const isFixed =
      entity?.kind === "module" || (entity?.kind === "declared" && !isVariable(context, entity.nodes[0]!));
    return isFixed && isFixedRoute(context, exported, importer);
  };
  const mayBeRead = context.mayHaveTemplates(context.resolve(specifier, importer));
  const isConstant =
    first === undefined || (rest.length === 0 && mayBeRead && isConstantExport({ specifier, name: first }));
  return { ...target, isConstant, isStable: isConstant, ignoresThis: path.length === 0 };
}

function targetOfGlobal(context: Context, module: Module, global: string, path: readonly string[]): Target {
  const names = platform.globalObjects.has(global) && path.length > 0 ? path : [global, ...path];
  const [first, member] = names as [string, string?];
  const isStable = platform.standardGlobals.has(first) && names.length <= 2;
  // A stock member is the platform's, whatever that is at the time.
  const isConstant = context.isStock(module.path)
    ? isStable
    : platform.isConstantGlobal(names.join(".")) && !hasEffects(context, module);
  const isFree = !member || (platform.namespaceGlobals.has(first) && !platform.emitterMethods.has(member));
  return {
    root: { global },
    path,
    isConstant,
    isStable,
    isExact: true,
    ignoresThis: path.length === 0 || (isStable && isFree),
  };
}

/** The import or global that an expression in `module` reads, followed by `more` properties. */
export function targetOf(
  context: Context,
  module: Module,
  expression: ts.Expression,
  more: readonly string[] = [],
  seen: readonly ts.Node[] = [],
): Target | undefined {
  const { ts } = context;
  if (ts.isOptionalChain(unwrap(ts, expression))) return undefined;
  const { root, path: own } = splitPath(ts, expression);
  const path = [...own, ...more];
  // The rest of `import.meta` is about the binding's own file.
  if (ts.isMetaProperty(root))
    return path[0] === "env" ? targetOfGlobal(context, module, "import.meta", path) : undefined;
  if (!ts.isIdentifier(root)) return undefined;
  const [declaration] = module.scopes.find(root.text, root, "value", (node) =>
    hasModifier(ts, ts.findAncestor(node, ts.isStatement) ?? node, ts.SyntaxKind.DeclareKeyword),
  );
  if (!declaration)
    return platform.moduleLocals.has(root.text) ? undefined : targetOfGlobal(context, module, root.text, path);
  const imported = importedBy(ts, declaration);
  if (imported) {
    const hasAttributes = "attributes" in imported.statement && imported.statement.attributes !== undefined;
    return hasAttributes ? undefined : targetOfImport(context, module, imported, path);
  }
  // `const real = fetch` is how a module reaches a global that one of its exports hides.
  if (seen.includes(declaration)) return undefined;
  const alias = targetOfConstant(context, module, declaration, [], [...seen, declaration]);
  if (!alias || (path.length === 0 && !alias.ignoresThis)) return undefined;
  const target = targetOfConstant(context, module, declaration, path, [...seen, declaration])!;
  return { ...target, isExact: alias.isExact && alias.isConstant };
}

/** What a module-level `const`, plain or destructured, was read from. */
function targetOfConstant(
  context: Context,
  module: Module,
  node: ts.Node,
  more: readonly string[],
  seen: readonly ts.Node[],
): Target | undefined {
  const { ts } = context;
  if (ts.isBindingElement(node)) {
    const name =
      ts.isObjectBindingPattern(node.parent) && !node.initializer && !node.dotDotDotToken
        ? propertyName(ts, node.propertyName ?? node.name)
        : undefined;
    return name === undefined
      ? undefined
      : targetOfConstant(context, module, node.parent.parent, [name, ...more], seen);
  }
  if (
    !ts.isVariableDeclaration(node) ||
    !isConst(ts, node) ||
    !node.initializer ||
    !ts.isSourceFile(node.parent.parent.parent)
  )
    return undefined;
  return targetOf(context, module, node.initializer, more, seen);
}

/** The one expression of a function's body, and whether it is returned. */
export function soleExpression(
  { ts }: Context,
  body: ts.ConciseBody | undefined,
): { expression: ts.Expression; isReturned: boolean } | undefined {
  if (!body) return undefined;
  if (!ts.isBlock(body)) return { expression: unwrap(ts, body), isReturned: true };
  const [statement, ...others] = body.statements;
  if (!statement || others.length > 0 || !(ts.isReturnStatement(statement) || ts.isExpressionStatement(statement)))
    return undefined;
  return (
    statement.expression && {
      expression: unwrap(ts, statement.expression),
      isReturned: ts.isReturnStatement(statement),
    }
  );
}

function forwarderOfFunction(
  context: Context,
  module: Module,
  node: ts.FunctionLikeDeclaration,
): Forwarder | undefined {
  const { ts } = context;
  const body =
    node.asteriskToken || hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword)
      ? undefined
      : soleExpression(context, node.body);
  const parameters = node.parameters.filter(({ name }) => name.getText() !== "this");
  if (!body || parameters.some(({ name, initializer }) => initializer || !ts.isIdentifier(name))) return undefined;
  const { expression, isReturned } = body;

  if (!ts.isCallExpression(expression) && !ts.isNewExpression(expression)) {
    const target = isReturned && parameters.length === 0 ? targetOf(context, module, expression) : undefined;
    return target && { form: "reader", target };
  }
  const target = ts.isOptionalChain(expression) ? undefined : targetOf(context, module, expression.expression);
  if (!target) return undefined;
  const hasRest = parameters.at(-1)?.dotDotDotToken !== undefined;
  const forwarded: ForwardedArgument[] = [];
  let next = 0;
  for (const argument of expression.arguments ?? []) {
    const value = unwrap(ts, ts.isSpreadElement(argument) ? argument.expression : argument);
    const parameter = parameters[next];
    const isNext = parameter && ts.isIdentifier(value) && value.text === parameter.name.getText();
    if (isNext && ts.isSpreadElement(argument) === (parameter.dotDotDotToken !== undefined)) forwarded.push(next++);
    else if (isPrimitiveLiteral(ts, value) && !ts.isSpreadElement(argument)) forwarded.push(value.getText());
    else return undefined;
  }
  if (next < parameters.length) return undefined;
  const form = ts.isNewExpression(expression) ? "new" : "call";
  return {
    form,
    target,
    arguments: forwarded,
    arity: parameters.length - Number(hasRest),
    hasRest,
    returnsResult: isReturned,
  };
}

/** How a member's declaration, or the value of an object's property, forwards. */
export function forwarderOf(context: Context, module: Module, node: ts.Node): Forwarder | undefined {
  const { ts } = context;
  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) return forwarderOfFunction(context, module, node);
  const source = ts.isVariableDeclaration(node)
    ? isConst(ts, node)
      ? node.initializer
      : undefined
    : ts.isExpression(node)
      ? node
      : undefined;
  const value = source && unwrap(ts, source);
  if (value && (ts.isArrowFunction(value) || ts.isFunctionExpression(value)))
    return forwarderOfFunction(context, module, value);
  const target = value ? targetOf(context, module, value) : targetOfConstant(context, module, node, [], []);
  // A constant is read once, so reading it at each use instead is safe only if it cannot change.
  return target && { form: "alias", target: { ...target, isExact: target.isExact && target.isConstant } };
}
