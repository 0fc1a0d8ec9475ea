import { isBuiltin } from "node:module";
import type ts from "typescript";
import type { Module } from "../../source/module.js";
import type { TypeScript } from "../../source/typescript.js";
import { lineEndOf, splice } from "./literals.js";

/** A string literal, with the quotes that the file prefers. */
export function quotedLike(file: string, text: string): string {
  const double = JSON.stringify(text);
  const prefersSingle = /(?:\bfrom |\brequire\(|: )(["'])/.exec(file)?.[1] === "'";
  return prefersSingle && !/['"]/.test(text) ? `'${double.slice(1, -1)}'` : double;
}

/** The file's text with a default import, where a linter that sorts imports would put it. */
export function withImport(ts: TypeScript, module: Module, name: string, specifier: string): string {
  const { statements, text, fileName } = module.source;
  const end = statements.some((statement) => statement.getText().endsWith(";")) ? ";" : "";
  const isModule = ts.isExternalModule(module.source) ? !module.exports.has("export=") : /\.m[jt]s$/.test(fileName);
  const line = isModule
    ? `import ${name} from ${quotedLike(text, specifier)}${end}`
    : `const ${name} = require(${quotedLike(text, specifier)}).default${end}`;
  const lineEnd = lineEndOf(text);

  const specifierOf = (one: ts.Statement): string =>
    ts.isImportDeclaration(one) && !one.importClause?.isTypeOnly ? (one.moduleSpecifier as ts.StringLiteral).text : "";
  const isPackage = (one: ts.Statement): boolean => /^[\w@]/.test(specifierOf(one)) && !isBuiltin(specifierOf(one));
  const later = statements.find((one) => isPackage(one) && specifierOf(one) > specifier);
  const hasDirective = later && /@ts-(?:ignore|expect)|next-line/.test(text.slice(later.pos, later.getStart()));
  if (later && !hasDirective) return splice(text, later.getStart(), line + lineEnd);

  const isPrologue = (one: ts.Statement): boolean =>
    ts.isExpressionStatement(one) && ts.isStringLiteral(one.expression);
  const isRequire = (one: ts.Statement): boolean => !isModule && /^(?:const|var) [^=]*= require\(/.test(one.getText());
  const head = statements.filter((one) => ts.isImportDeclaration(one) || isPrologue(one) || isRequire(one));
  const last = head.findLast((one) => !specifierOf(one).startsWith("."));
  if (last) return splice(text, ts.getTrailingCommentRanges(text, last.end)?.at(-1)?.end ?? last.end, lineEnd + line);
  // Above a comment that gives the first statement its type.
  const at = statements[0]!.getStart(module.source, true);
  return splice(text, at, line + lineEnd + (head.length > 0 || !isModule ? "" : lineEnd));
}
