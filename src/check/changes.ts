// Changes to a template that reach only the one object that they are made on.
import type ts from "typescript";
import type { Template } from "../compiler/inspect.js";
import { accessedName, accessOn, isWritten, outermost, propertyName } from "../source/syntax.js";
import { walkCode } from "./leaks/code.js";
import type { TypedProject } from "./typed-project.js";

/** The functions that write properties onto their first argument. */
export const changers = /^(?:Object\.(?:assign|defineProperty|defineProperties)|Reflect\.(?:set|defineProperty))$/;

/** The paths that are written under `node`, also by a function that it is passed to. "*" stands for any name. */
function writtenPaths(project: TypedProject, node: ts.Node, depth = 2): string[][] {
  const { ts, checker } = project;
  const outer = outermost(ts, node);
  const access = accessOn(ts, node);
  if (access) {
    const name = accessedName(ts, access) ?? "*";
    return isWritten(ts, access) ? [[name]] : writtenPaths(project, access, depth).map((path) => [name, ...path]);
  }
  const { parent } = outer;
  const pathsThrough = (holder: ts.Node | undefined, scope: ts.Node): string[][] => {
    const paths: string[][] = [];
    walkCode(ts, scope, (use) => {
      const isUse = ts.isIdentifier(use) && use.parent !== holder && project.symbolOf(use)?.valueDeclaration === holder;
      if (isUse) paths.push(...writtenPaths(project, use, depth - 1));
    });
    return paths;
  };
  if (depth > 0 && ts.isVariableDeclaration(parent)) return pathsThrough(parent, parent.parent.parent.parent);
  if (!ts.isCallExpression(parent) || parent.expression === outer) return [];
  const at = parent.arguments.indexOf(outer as ts.Expression);
  if (changers.test(parent.expression.getText())) {
    const [, given] = parent.arguments;
    if (at > 0 || !given) return [];
    if (ts.isStringLiteralLike(given)) return [[given.text]];
    const names = checker.getTypeAtLocation(given).getProperties();
    return parent.expression.getText().endsWith("y") || names.length === 0 ? [["*"]] : names.map(({ name }) => [name]);
  }
  const parameter = depth > 0 ? checker.getResolvedSignature(parent)?.parameters[at]?.valueDeclaration : undefined;
  return parameter && project.isOwn(parameter) ? pathsThrough(parameter, parameter.parent) : [];
}

/** Whether the code at `node` changes the template in a way that its other instantiations do not get. */
export function changesOnlyOne(
  project: TypedProject,
  node: ts.Node,
  template: Template,
  isInstantiation: boolean,
): boolean {
  const { ts } = project;
  const members = ts.isClassLike(template.node) ? template.node.members : undefined;
  const isDeclared = (name: string | undefined, isKind: (member: ts.Node) => boolean): boolean =>
    !!members?.some((member) => isKind(member) && (name === "*" || propertyName(ts, member.name) === name));
  return writtenPaths(project, node).some(([first, second, third]) => {
    if (first === "prototype" && second !== undefined && third === undefined) {
      return isInstantiation || isDeclared(second, ts.isFunctionLike);
    }
    // A class's own static fields are meant to be one for each binding.
    return isInstantiation && second === undefined && !isDeclared(first, ts.isPropertyDeclaration);
  });
}

/** Whether the code at `node` writes to a class's prototype, which an instantiation takes over only when it is named. */
export const changesPrototype = (project: TypedProject, node: ts.Node): boolean =>
  writtenPaths(project, node).some(([first, second]) => first === "prototype" && second !== undefined);
