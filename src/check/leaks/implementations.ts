import type ts from "typescript";
import { memo } from "../../source/files.js";
import type { TypedProject } from "../typed-project.js";
import { walkCode } from "./code.js";

const known = new WeakMap<TypedProject, Map<ts.Node, ts.Node[]>>();

function findImplementations({ ts, checker, sources }: TypedProject): Map<ts.Node, ts.Node[]> {
  const found = new Map<ts.Node, ts.Node[]>();
  function note(members: readonly ts.NamedDeclaration[], base: ts.Type | undefined): void {
    for (const member of members) {
      const declared = member.name && ts.isIdentifier(member.name) ? base?.getProperty(member.name.text) : undefined;
      for (const declaration of declared?.declarations ?? []) {
        if (declaration !== member) memo(found, declaration, () => []).push(member);
      }
    }
  }
  for (const source of sources) {
    walkCode(ts, source, (node) => {
      if (ts.isObjectLiteralExpression(node)) note(node.properties, checker.getContextualType(node));
      if (!ts.isClassLike(node)) return;
      for (const base of node.heritageClauses?.flatMap(({ types }) => types) ?? []) {
        note(node.members, checker.getTypeAtLocation(base));
      }
    });
  }
  return found;
}

/** The members of the user's classes and objects that implement or override `declaration`. */
export function implementationsOf(project: TypedProject, declaration: ts.Node): ts.Node[] {
  if (!known.has(project)) known.set(project, findImplementations(project));
  return known.get(project)!.get(declaration) ?? [];
}
