import type ts from "typescript";
import type { Context } from "../analyse/context.js";
import { resolveDeclarations, roleOf } from "../analyse/names.js";
import { isTypeOnlyStatement, namedElements, specifierOf, type Imported } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import type { Output } from "./output.js";

/** What a barrel exports in place of `policy`, so that files which pass it on still link. */
const stub = (name: string): string =>
  `function ${name}() { throw new Error("policy<T>() must be called directly, in compiled code."); }`;

/** The entry, or a stock policy: nothing in them is needed at run time. */
function isTypesOfOurs(context: Context, specifier: string): Module | undefined {
  const target = /^policybind(?:\/[a-z]+)?$/.test(specifier) ? context.moduleOf(specifier, context.module) : undefined;
  return target && (specifier === "policybind" || /\/policy\.d\.ts$/.test(target.path)) ? target : undefined;
}

/** Takes `policy` out of the file's imports, and makes what is left of ours type-only, whatever the compiler options. */
export function dropOwnImports(output: Output): void {
  const { ts, module } = output.context;
  for (const statement of module.source.statements) {
    const specifier = specifierOf(ts, statement);
    if (specifier === undefined || isTypeOnlyStatement(ts, statement as Imported["statement"])) continue;
    const ours = isTypesOfOurs(output.context, specifier);
    if (ts.isExportDeclaration(statement)) {
      if (ours) rewriteExport(output, statement, ours);
    } else rewriteImport(output, statement as ts.ImportDeclaration | ts.ImportEqualsDeclaration, ours !== undefined);
  }
}

const isAccess = (context: Context, declaration: ts.Node): boolean =>
  roleOf(resolveDeclarations(context, context.module, [declaration], "value")) === "access";

const typeOnlyList = (elements: readonly ts.Node[]): string =>
  `type { ${elements.map((one) => one.getText().replace(/^type\s+(?!as\b)/, "")).join(", ")} }`;

function rewriteImport(
  output: Output,
  statement: ts.ImportDeclaration | ts.ImportEqualsDeclaration,
  isOurs: boolean,
): void {
  const { context, editor, plan } = output;
  const { ts, module } = context;
  const elements = namedElements(ts, statement);
  if (!elements) {
    const name = ts.isImportEqualsDeclaration(statement) ? statement.name : statement.importClause;
    if (isOurs && name) editor.patch.insert(name.getStart(), "type ");
    else if (isOurs) editor.removeStatement(statement);
    return;
  }
  const dropped = elements.filter(
    (element) => plan.accessImports.has(element) || (isOurs && isAccess(context, element)),
  );
  if (dropped.length === 0 && !isOurs) return;
  output.editedImports.add(statement);
  for (const { name } of dropped) {
    if (module.exportedLocals.has(name.text)) output.append(stub(name.text));
  }
  const clause = (statement as ts.ImportDeclaration).importClause!;
  const kept = elements.filter((element) => !dropped.includes(element));
  const list = clause.namedBindings!;
  if (clause.name || (!isOurs && kept.some((element) => !element.isTypeOnly))) {
    editor.patch.replace(list.getStart(), list.end, `{ ${kept.map((one) => one.getText()).join(", ")} }`);
  } else if (kept.length > 0) editor.patch.replace(list.getStart(), list.end, typeOnlyList(kept));
  else editor.removeStatement(statement);
}

function rewriteExport(output: Output, statement: ts.ExportDeclaration, target: Module): void {
  const { context, editor } = output;
  const { ts, module } = context;
  const clause = statement.exportClause;
  const exportStub = (name: string): void =>
    output.append(`export { ${output.helper("policy", "policy", stub)} as ${name} };`);
  if (clause && ts.isNamedExports(clause)) {
    const dropped = clause.elements.filter((element) => !element.isTypeOnly && isAccess(context, element));
    for (const element of dropped) exportStub(element.name.getText());
    editor.patch.replace(
      clause.getStart(),
      clause.end,
      typeOnlyList(clause.elements.filter((element) => !dropped.includes(element))),
    );
  } else if (clause) {
    editor.removeStatement(statement);
    output.append(`export const ${clause.name.getText()} = {};`);
  } else {
    editor.patch.insert(statement.getStart() + "export".length, " type");
    if (target.exports.has("policy") && !module.exports.has("policy")) exportStub("policy");
  }
}
