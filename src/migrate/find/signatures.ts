import type ts from "typescript";
import type { Codebase } from "../codebase.js";
import { walk } from "../../source/syntax.js";
import type { Use } from "./model.js";

/** The declared call signatures of what a use names. */
export function signaturesOf({ ts, programs }: Codebase, { node }: Use): ts.SignatureDeclaration[] {
  const signatures = programs.typeOf(node).getCallSignatures();
  return signatures.flatMap(({ declaration }) => (declaration && !ts.isJSDocSignature(declaration) ? declaration : []));
}

export function typeReferencesIn({ ts }: Codebase, root: ts.Node | undefined): ts.TypeReferenceNode[] {
  const found: ts.TypeReferenceNode[] = [];
  if (root) walk(ts, root, (node) => void (ts.isTypeReferenceNode(node) && found.push(node)));
  return found;
}

/** What a type reference in the original program names, through any imports. */
export function symbolOf({ ts, programs: { checker } }: Codebase, node: ts.TypeReferenceNode): ts.Symbol | undefined {
  const symbol = checker.getSymbolAtLocation(node.typeName);
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}
