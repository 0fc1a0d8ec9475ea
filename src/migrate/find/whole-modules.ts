// Which members a module is used for, where code holds it as a whole: `options.fs ?? fs`.
import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { accessedName, accessOn, isConst, isWritten, outermost, propertyName, unwrap } from "../../source/syntax.js";
import type { Programs } from "../programs.js";
import { isExported } from "./origins.js";
import { choiceAround, mentionsOf } from "./positions.js";

type Names = readonly string[] | undefined;

const allOf = (parts: readonly Names[]): Names => (parts.includes(undefined) ? undefined : (parts.flat() as string[]));

/** The names that code reads from a value, if it is only ever read from, in plain sight. */
export function namesRead(file: Analysis, programs: Programs, node: ts.Node): Names {
  const { ts } = file;
  const choice = choiceAround(ts, node);
  if (choice) return namesRead(file, programs, choice);
  const access = accessOn(ts, node);
  if (access) {
    if (isWritten(ts, access) || ts.isDeleteExpression(outermost(ts, access).parent)) return undefined;
    const name = accessedName(ts, access);
    return name === undefined
      ? keysOf(file, programs, (access as ts.ElementAccessExpression).argumentExpression)
      : [name];
  }
  const { parent } = outermost(ts, node);
  if (!ts.isVariableDeclaration(parent) || !isConst(ts, parent) || isExported(file, parent)) return undefined;
  if (ts.isIdentifier(parent.name)) return allOf(mentionsOf(file, parent).map((one) => namesRead(file, programs, one)));
  if (!ts.isObjectBindingPattern(parent.name)) return undefined;
  return allOf(
    parent.name.elements.map((element) => {
      const name = element.dotDotDotToken ? undefined : propertyName(ts, element.propertyName ?? element.name);
      return name === undefined ? undefined : [name];
    }),
  );
}

/** All that a computed key can be: by its type, or because it runs over a list that nothing else touches. */
function keysOf(file: Analysis, programs: Programs, expression: ts.Expression): Names {
  const { ts, module } = file;
  const declarationOf = (node: ts.Node): ts.VariableDeclaration | undefined => {
    const [found] = ts.isIdentifier(node) ? module.scopes.find(node.text, node, "value") : [];
    return found && ts.isVariableDeclaration(found) && isConst(ts, found) ? found : undefined;
  };
  const key = unwrap(ts, expression);
  const type = programs.typeOf(key);
  const literals = allOf(
    (type.isUnion() ? type.types : [type]).map((one) => (one.isStringLiteral() ? [one.value] : undefined)),
  );
  const loop = declarationOf(key)?.parent.parent;
  if (literals || !loop || !ts.isForOfStatement(loop)) return literals;

  const variable = declarationOf(unwrap(ts, loop.expression));
  const isLoopedOver = (node: ts.Node): boolean => ts.isForOfStatement(outermost(ts, node).parent);
  if (variable && (isExported(file, variable) || !mentionsOf(file, variable).every(isLoopedOver))) return undefined;
  const list = unwrap(ts, variable?.initializer ?? loop.expression);
  if (!ts.isArrayLiteralExpression(list)) return undefined;
  return allOf(list.elements.map((one) => (ts.isStringLiteralLike(one) ? [one.text] : undefined)));
}

/** The members of the type that a module is kept as, such as the project's own `interface FsLike`. */
export function namesPromised({ ts }: Analysis, programs: Programs, node: ts.Expression): Names {
  const { checker, before } = programs;
  const twin = programs.twinOf(node);
  const type = checker.getContextualType(twin)?.getNonNullableType();
  if (!type || type.isUnion() || checker.getIndexInfosOfType(type).length > 0) return undefined;
  const isModule = (one: ts.Type): boolean => ((one.symbol?.flags ?? 0) & ts.SymbolFlags.ValueModule) !== 0;
  if ((type.isIntersection() ? type.types : [type]).some(isModule)) return undefined;
  // A package may use more than its types admit to.
  const call = ts.findAncestor(twin.parent, (at) => (ts.isFunctionLike(at) ? "quit" : ts.isCallOrNewExpression(at)));
  const callee = call && checker.getResolvedSignature(call as ts.CallExpression)?.declaration?.getSourceFile();
  const home = (type.aliasSymbol ?? type.symbol)?.declarations?.[0]?.getSourceFile();
  if (callee?.isDeclarationFile || (home && before.isSourceFileFromExternalLibrary(home))) return undefined;
  const own = checker.getTypeAtLocation(twin);
  const names = type.getProperties().flatMap(({ name }) => (own.getProperty(name) ? name : []));
  // `Partial<typeof fs>` promises everything, and so tells nothing.
  return names.length * 2 < own.getProperties().length ? names : undefined;
}

export function isFunctionIn(programs: Programs, node: ts.Node, name: string): boolean {
  const member = programs.typeOf(node).getProperty(name);
  return member !== undefined && programs.checker.getTypeOfSymbol(member).getCallSignatures().length > 0;
}
