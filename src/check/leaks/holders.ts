// The functions that a module keeps in its tables, lists and variables, whatever their declared types.
import type ts from "typescript";
import { memo } from "../../source/files.js";
import {
  accessedName,
  accessOn,
  callOf,
  isAssignment,
  isMemberAccess,
  isWritten,
  unwrap,
} from "../../source/syntax.js";
import type { TypedProject } from "../typed-project.js";
import { walkCode } from "./code.js";

const adders = /^(?:push|unshift|splice|add|set)$/;

export class Holders {
  /** By declaration, the expressions given to a variable, a property or a parameter anywhere in the project. */
  #given: Map<ts.Node, ts.Expression[]> | undefined;

  constructor(private readonly project: TypedProject) {}

  /** The variable or property that `node` is, or is an element of. */
  #declarationOf(node: ts.Expression): ts.Declaration | undefined {
    const { ts } = this.project;
    const value = unwrap(ts, node);
    const declaration = ts.isElementAccessExpression(value)
      ? undefined
      : this.project.symbolOf(value)?.valueDeclaration;
    if (declaration && !ts.isPropertySignature(declaration)) return declaration;
    return isMemberAccess(ts, value) ? this.#declarationOf(value.expression) : undefined;
  }

  #findGiven(): Map<ts.Node, ts.Expression[]> {
    const { ts, checker, sources } = this.project;
    const given = new Map<ts.Node, ts.Expression[]>();
    const give = (to: ts.Node | undefined, ...values: ts.Expression[]): void =>
      void (to && memo(given, to, () => []).push(...values));
    for (const source of sources) {
      walkCode(ts, source, (node) => {
        if (ts.isBinaryExpression(node) && isAssignment(ts, node.operatorToken.kind)) {
          give(this.#declarationOf(node.left), node.right);
        }
        if (!ts.isCallExpression(node) || node.arguments.length === 0) return;
        const callee = node.expression;
        if (ts.isPropertyAccessExpression(callee) && adders.test(callee.name.text)) {
          give(this.#declarationOf(callee.expression), ...node.arguments);
        }
        const called = this.project.symbolOf(callee)?.valueDeclaration;
        if (!called || !this.project.isOwn(called)) return;
        const parameters = checker.getResolvedSignature(node)?.parameters ?? [];
        node.arguments.forEach((argument, at) =>
          give((parameters[at] ?? parameters.at(-1))?.valueDeclaration, argument),
        );
      });
    }
    return given;
  }

  /** Whether a value of this type could have one of the user's functions in it. */
  #mayHoldCode(type: ts.Type, depth = 3): boolean {
    const { ts, checker, program } = this.project;
    if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return true;
    if (type.isUnionOrIntersection()) return type.types.some((part) => this.#mayHoldCode(part, depth));
    if (!(type.flags & ts.TypeFlags.Object)) return false;
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return true;
    if (type.symbol?.name === "Function" || depth === 0) return depth > 0;
    const isBuiltIn = (symbol: ts.Symbol): boolean =>
      !!symbol.declarations?.some((one) => program.isSourceFileDefaultLibrary(one.getSourceFile()));
    const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    return [
      ...(isReference ? checker.getTypeArguments(type as ts.TypeReference) : []),
      ...checker.getIndexInfosOfType(type).map((info) => info.type),
      ...type.getProperties().flatMap((one) => (isBuiltIn(one) ? [] : checker.getTypeOfSymbol(one))),
    ].some((inner) => this.#mayHoldCode(inner, depth - 1));
  }

  /** The functions, and the names of functions, that end up in the value of `node`. */
  #codeIn(node: ts.Node, seen: Set<ts.Node>): ts.Node[] {
    const { ts, checker } = this.project;
    const inner = (nodes: readonly (ts.Node | undefined)[]): ts.Node[] =>
      nodes.flatMap((one) => (one ? this.#codeIn(one, seen) : []));
    if (ts.isFunctionLike(node) || ts.isClassLike(node)) return [node];
    if (ts.isShorthandPropertyAssignment(node)) return inner([node.name]);
    if (ts.isPropertyAssignment(node)) return inner([node.initializer]);
    if (ts.isSpreadAssignment(node) || ts.isSpreadElement(node)) return inner([node.expression]);
    const value = unwrap(ts, node as ts.Expression);
    if (value !== node) return inner([value]);
    if (ts.isArrayLiteralExpression(value)) return inner(value.elements);
    if (ts.isObjectLiteralExpression(value)) return inner(value.properties);
    if (ts.isConditionalExpression(value)) return inner([value.whenTrue, value.whenFalse]);
    if (ts.isBinaryExpression(value)) return inner([value.left, value.right]);
    if (!this.#mayHoldCode(checker.getTypeAtLocation(value))) return [];
    if (ts.isCallExpression(value) || ts.isNewExpression(value)) {
      return inner([
        isMemberAccess(ts, value.expression) ? value.expression.expression : undefined,
        ...(value.arguments ?? []),
      ]);
    }
    if (!ts.isIdentifier(value) && !isMemberAccess(ts, value)) return [];
    const declaration = this.#declarationOf(value);
    if (declaration && ts.isParameter(declaration)) return this.#codeGivenTo(declaration, seen);
    // What a template named has its binding already.
    return this.project.instantiationAt(value) ? [] : [value];
  }

  #codeGivenTo(declaration: ts.Node, seen: Set<ts.Node>): ts.Node[] {
    const { ts } = this.project;
    if (seen.has(declaration)) return [];
    seen.add(declaration);
    const first = ts.isExportAssignment(declaration)
      ? declaration.expression
      : (declaration as ts.VariableDeclaration).initializer;
    const later = (this.#given ??= this.#findGiven()).get(declaration) ?? [];
    return [...(first ? [first] : []), ...later].flatMap((value) => this.#codeIn(value, seen));
  }

  /** Whether `node` names one of the user's variables or properties that outlives a call. */
  #holderAt(node: ts.Expression): ts.Node | undefined {
    const { ts } = this.project;
    const declaration = ts.isElementAccessExpression(node) ? undefined : this.project.symbolOf(node)?.valueDeclaration;
    if (!declaration || !this.project.isOwn(declaration) || ts.findAncestor(declaration, ts.isFunctionLike)) return;
    const isStatic = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Static;
    const isHolder = ts.isPropertyDeclaration(declaration)
      ? isStatic
      : ts.isVariableDeclaration(declaration) ||
        ts.isPropertyAssignment(declaration) ||
        ts.isExportAssignment(declaration);
    return isHolder ? declaration : undefined;
  }

  /** The code that may run because `node` is used. */
  heldIn(node: ts.Expression): ts.Node[] {
    const { ts, checker } = this.project;
    const declaration = this.#holderAt(node);
    if (!declaration || isWritten(ts, node) || !this.#mayHoldCode(checker.getTypeAtLocation(node))) return [];
    const access = accessOn(ts, node);
    if (access) {
      const member = this.project.symbolOf(access)?.valueDeclaration;
      const isKnown =
        member && this.project.isOwn(member) && !ts.isPropertySignature(member) && !ts.isMethodSignature(member);
      const isAdding =
        isWritten(ts, access) || (ts.isPropertyAccessExpression(access) && adders.test(access.name.text));
      // The member speaks for itself.
      if (isKnown || isAdding || this.project.templateNamedBy(access)) return [];
      const isLookUp = /^(?:get|has|includes|indexOf|delete)$/.test(accessedName(ts, access) ?? "");
      const result = (isLookUp && callOf(ts, access)) || access;
      if (!this.#mayHoldCode(checker.getTypeAtLocation(result))) return [];
    }
    return this.#codeGivenTo(declaration, new Set());
  }
}
