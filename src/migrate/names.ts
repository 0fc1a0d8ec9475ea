import type ts from "typescript";
import { walk } from "../source/syntax.js";
import type { TypeScript } from "../source/typescript.js";

const wordsOf = (text: string): string[] => text.split(/[^\p{L}\p{N}]+/u).filter(Boolean);

export const capitalise = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
export const pascalCase = (text: string): string =>
  wordsOf(text)
    .map(capitalise)
    .join("")
    .replace(/^(?=\d|$)/, "Api");
export const camelCase = (text: string): string => pascalCase(text).replace(/^./, (first) => first.toLowerCase());
export const kebabCase = (text: string): string =>
  wordsOf(text.replace(/(\p{Ll})(\p{Lu})/gu, "$1-$2"))
    .join("-")
    .toLowerCase() || "api";

/** The first of `wanted` that is free, or else the last with a number. */
export function freeName(wanted: readonly string[], isTaken: (name: string) => boolean): string {
  let name = wanted.find((one) => !isTaken(one));
  for (let count = 2; name === undefined; count++) if (!isTaken(wanted.at(-1)! + count)) name = wanted.at(-1)! + count;
  return name;
}

/** Whether an identifier is a property's name, which no variable or type can clash with. */
export function isPropertyName(ts: TypeScript, node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isQualifiedName(parent)) return parent.right === node;
  if (ts.isBindingElement(parent) || ts.isImportSpecifier(parent)) return parent.propertyName === node;
  if (ts.isExportSpecifier(parent)) {
    return parent.parent.parent.moduleSpecifier !== undefined || (parent.propertyName ?? parent.name) !== node;
  }
  const hasProperty =
    ts.isPropertyAccessExpression(parent) ||
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent) ||
    ts.isJsxAttribute(parent) ||
    ts.isPropertyAssignment(parent);
  return hasProperty && parent.name === node;
}

/** Every identifier under `roots` that declares or names a variable or a type. */
export function identifiersIn(ts: TypeScript, ...roots: ts.Node[]): ts.Identifier[] {
  const found: ts.Identifier[] = [];
  for (const root of roots) {
    walk(ts, root, (node) => void (ts.isIdentifier(node) && !isPropertyName(ts, node) && found.push(node)));
  }
  return found;
}

export const namesIn = (ts: TypeScript, ...roots: ts.Node[]): Set<string> =>
  new Set(identifiersIn(ts, ...roots).map(({ text }) => text));
