import type ts from "typescript";
import type { Compiler } from "../../compiler/index.js";
import { Analysis } from "../../compiler/inspect.js";
import { Trail } from "../../source/files.js";
import { namedElements, specifierOf } from "../../source/imports.js";
import { folderOf } from "../../source/paths.js";
import { walk } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";
import type { Outputs } from "./emitter.js";

/** With nothing else in its file, there is no other type that a declaration elsewhere could infer from it. */
function isPrivatePolicy({ workspace }: Compiler, { fileName, text }: ts.SourceFile): boolean {
  if (!text.includes("@private")) return false;
  const file = new Analysis(workspace, workspace.files.realPath(fileName), text);
  const [only, other] = file.module.source.statements.filter((statement) => !file.ts.isImportDeclaration(statement));
  const isPolicy = !other && file.policiesIn(file.module).some(({ node }) => node === only);
  return isPolicy && /\/\*\*[^]*@private\b/.test(text.slice(only!.pos, only!.getStart()));
}

const namesModule = (ts: TypeScript, node: ts.Node): boolean =>
  ts.isExportDeclaration(node) ||
  ts.isExternalModuleReference(node) ||
  ts.isImportTypeNode(node.parent) ||
  (ts.isCallExpression(node) && /^(?:import|require)$/.test(node.expression.getText()));

/** The modules that the JavaScript or the declarations of a bound text can name: all but imports of unused types. */
function specifiersIn(ts: TypeScript, path: string, text: string): string[] {
  const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
  const names = new Set<string>();
  const specifiers: string[] = [];
  walk(ts, source, (node) => {
    if (ts.isIdentifier(node)) names.add(node.text);
    else if (ts.isStringLiteralLike(node) && namesModule(ts, node.parent)) specifiers.push(node.text);
    return !ts.isImportDeclaration(node);
  });
  const imports = source.statements.filter(ts.isImportDeclaration).filter((statement) => {
    const types = statement.importClause?.isTypeOnly ? namedElements(ts, statement) : undefined;
    return !types || types.some(({ name }) => names.has(name.text));
  });
  return [...specifiers, ...imports.map((statement) => specifierOf(ts, statement)!)];
}

/**
 * The files of each policy that is marked `@private` and that a production build has inlined without a trace. They get
 * no output, so a library's package has the files that it had before it had policies.
 */
export function needlessFiles(compiler: Compiler, sources: readonly ts.SourceFile[], outputs: Outputs): Set<string> {
  const { workspace, configuration } = compiler;
  const realPathOf = ({ fileName }: ts.SourceFile): string => workspace.files.realPath(fileName);
  const policies =
    configuration.settings.mode === "production" ? sources.filter((one) => isPrivatePolicy(compiler, one)) : [];
  const folders = new Set(policies.map((file) => folderOf(realPathOf(file))));
  // Any other file may be an entry point, which needs what is beside it.
  for (const path of sources.map(realPathOf))
    if (!/\/(?:policy|normal|mock)\.[cm]?ts$/.test(path)) folders.delete(folderOf(path));
  for (const file of sources) {
    if (folders.size === 0) break;
    const path = realPathOf(file);
    for (const specifier of specifiersIn(workspace.ts, path, outputs.get(file.fileName)?.code ?? file.text)) {
      const target = workspace.resolve(specifier, path, new Trail());
      if (target !== undefined && folderOf(target) !== folderOf(path)) folders.delete(folderOf(target));
    }
  }
  return new Set(sources.filter((file) => folders.has(folderOf(realPathOf(file)))).map(({ fileName }) => fileName));
}
