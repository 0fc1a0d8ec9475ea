import { isBuiltin } from "node:module";
import type ts from "typescript";
import { isTypeOnlyStatement, specifierOf, type Imported } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import { hasModifier, isAmbient, isPrimitiveLiteral, splitPath, unwrap } from "../../source/syntax.js";
import { extensionOf, isDeclarationFile, isInstalled } from "../../source/paths.js";
import type { Context } from "./context.js";
import { isRedirected, mayBeReplaced } from "./hops.js";

/** Whether loading a module, with the project's modules that it imports, may do more than define things. */
export function hasEffects(context: Context, start: Module): boolean {
  return context.memo("effects", start, () => {
    const { ts } = context;
    const modules = new Set([start]);
    for (const module of modules) {
      for (const statement of module.source.statements) {
        const specifier = specifierOf(ts, statement);
        if (specifier === undefined) {
          if (!isInert(context, statement)) return true;
        } else if (!isBuiltin(specifier) && !isTypeOnlyStatement(ts, statement as Imported["statement"])) {
          if (ts.isImportDeclaration(statement) && !statement.importClause) return true;
          if (isRedirected(context, specifier, module)) return true;
          const path = context.resolve(specifier, module);
          // A package that is imported for its exports is imported where those are used.
          const next = path && !isInstalled(path) && !isDeclarationFile(path) ? context.load(path) : undefined;
          if (next && mayBeReplaced(context, next.path, !extensionOf(specifier))) return true;
          if (next) modules.add(next);
        }
      }
    }
    return false;
  });
}

function isInert(context: Context, statement: ts.Statement): boolean {
  const { ts } = context;
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.every(
      ({ initializer }) => !initializer || isPure(context, initializer),
    );
  }
  if (ts.isExportAssignment(statement)) return isPure(context, statement.expression);
  if (ts.isExpressionStatement(statement)) return ts.isStringLiteral(statement.expression);
  if (ts.isClassDeclaration(statement)) return isPureClass(context, statement);
  if (ts.isModuleDeclaration(statement)) return isAmbient(ts, statement);
  return ts.isDeclarationStatement(statement) || ts.isEmptyStatement(statement);
}

function isPureClass(context: Context, node: ts.ClassLikeDeclaration): boolean {
  const { ts } = context;
  if ([node, ...node.members].some((part) => ts.canHaveDecorators(part) && ts.getDecorators(part))) return false;
  if (node.heritageClauses?.some(({ types }) => types.some(({ expression }) => !isPure(context, expression))))
    return false;
  return node.members.every((member) => {
    if (ts.isClassStaticBlockDeclaration(member)) return false;
    const isStaticField = ts.isPropertyDeclaration(member) && hasModifier(ts, member, ts.SyntaxKind.StaticKeyword);
    return !isStaticField || !member.initializer || isPure(context, member.initializer);
  });
}

function isPure(context: Context, expression: ts.Expression): boolean {
  const { ts } = context;
  const node = unwrap(ts, expression);
  const all = (parts: readonly ts.Expression[] = []): boolean => parts.every((part) => isPure(context, part));
  if (
    isPrimitiveLiteral(ts, node) ||
    ts.isRegularExpressionLiteral(node) ||
    ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node)
  )
    return true;
  if (ts.isClassExpression(node)) return isPureClass(context, node);
  if (ts.isArrayLiteralExpression(node)) return all(node.elements);
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.every((property) => {
      if (ts.isSpreadAssignment(property) || ts.isComputedPropertyName(property.name)) return false;
      return !ts.isPropertyAssignment(property) || isPure(context, property.initializer);
    });
  }
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
    const callee = node.expression.getText();
    const isHarmless = ts.isNewExpression(node)
      ? /^(?:Weak)?(?:Map|Set)$/.test(callee)
      : /^(?:Symbol|[\w$.]+\.bind)$/.test(callee);
    return (
      (isHarmless || /[@#]__PURE__/.test(node.getFullText().slice(0, node.getLeadingTriviaWidth()))) &&
      all(node.arguments)
    );
  }
  const { root } = splitPath(ts, node);
  return ts.isIdentifier(root) || ts.isMetaProperty(root);
}
