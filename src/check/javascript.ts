import type ts from "typescript";
import { createDiagnostic, type Diagnostic } from "../source/diagnostic.js";
import { specifierOf } from "../source/imports.js";
import { positionOf } from "../source/module.js";
import { isCode, isInstalled, isTypeScript } from "../source/paths.js";
import { importedSpecifier, walk } from "../source/syntax.js";
import { catalogue } from "./catalogue.js";
import { Origins } from "./leaks/origins.js";
import type { TypedProject } from "./typed-project.js";

const isJavaScript = (path: string): boolean => isCode(path) && !isTypeScript(path);

/** Calls of `policy()` in the JavaScript that `sources` are or load. No build binds those. */
export function findAccessInJavaScript(project: TypedProject, sources: readonly ts.SourceFile[]): Diagnostic[] {
  const { ts } = project;
  const diagnostics: Diagnostic[] = [];
  const reached = new Map(sources.map((source) => [source.fileName, source]));
  for (const source of reached.values()) {
    const context = project.contextOf(source);
    const { module } = context;
    const isAccess = (callee: ts.Expression): boolean => {
      const origin = new Origins(context).ofExpression(module, callee);
      return (
        origin?.path.join() === "policy" &&
        origin.module !== undefined &&
        origin.module === context.resolve("policybind", module)
      );
    };
    walk(ts, module.source, (node) => {
      const call = ts.isCallExpression(node) ? node : undefined;
      const specifier = call
        ? (importedSpecifier(ts, call) ?? importedSpecifier(ts, call, "require"))?.text
        : node.parent === module.source && specifierOf(ts, node as ts.Statement);
      const path = specifier && context.resolve(specifier, module);
      const loaded = path && isJavaScript(path) && !isInstalled(path) ? context.load(path) : undefined;
      if (loaded && !reached.has(loaded.path)) reached.set(loaded.path, loaded.source);
      if (call && isJavaScript(module.path) && isAccess(call.expression))
        diagnostics.push(createDiagnostic(catalogue.accessInJavaScript, positionOf(call), {}));
    });
  }
  return diagnostics;
}
