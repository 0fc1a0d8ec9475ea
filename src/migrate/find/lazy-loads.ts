import { isBuiltin } from "node:module";
import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { specifierOf } from "../../source/imports.js";

const namesPlatform =
  /typeof (?:process|window|document|self|require|Deno|Bun)\b|\bis_?(?:node|browser|server|ssr|web|deno)|versions\??\.node|\.SSR\b/i;

/** Whether a file imports a built-in module as it loads. */
export const needsNode = ({ ts, module }: Analysis): boolean =>
  module.source.statements.some((statement) => {
    const isValue = ts.isImportDeclaration(statement) && !statement.importClause?.isTypeOnly;
    return isValue && isBuiltin(specifierOf(ts, statement) ?? "");
  });

/**
 * Whether a built-in module that is loaded on demand may as well be loaded at start-up. It may not if the code can run
 * where there is no such module. `isPortable` says that the project is built for such places.
 */
export function mayLoadEarly(file: Analysis, load: ts.Node, isPortable: boolean): boolean {
  const { ts, module } = file;
  // A comment in it is addressed to a bundler.
  if (/\/\*/.test(load.getText())) return false;
  if (needsNode(file)) return true;
  const isTried = ts.findAncestor(load, (at) => (ts.isFunctionLike(at) ? "quit" : ts.isTryStatement(at)));
  return !isPortable && !isTried && !namesPlatform.test(module.text);
}
