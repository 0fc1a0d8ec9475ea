import type ts from "typescript";
import { memo } from "../../source/files.js";
import { importedBy, namedElements, specifierOf } from "../../source/imports.js";
import { isInside } from "../../source/syntax.js";
import { isExported } from "../find/origins.js";
import { walkValues } from "../find/positions.js";
import { identifiersIn } from "../names.js";
import type { Folder } from "../plan/folders.js";
import type { FileEditor } from "./file-editor.js";

/** An import or constant that moved code used to come through. */
export interface Alias {
  readonly folder: Folder;
  /** The normal binding imports the same module, so loading it is not lost with this import. */
  readonly isForwarded: boolean;
}

/** Removes the imports and constants that only moved code named. Gives the import statements that are now empty. */
export function removeLeftovers(editor: FileEditor, aliases: ReadonlyMap<ts.Node, Alias>): Map<ts.Node, Folder> {
  const { file, removed, replaced } = editor;
  const { ts, module } = file;
  const mentions = new Map<ts.Node, ts.Identifier[]>();
  const names = new Set([...aliases.keys()].map((one) => (one as ts.NamedDeclaration).name!.getText()));
  for (const node of identifiersIn(ts, module.source).filter(({ text }) => names.has(text))) {
    const found = [...module.scopes.find(node.text, node, "value"), ...module.scopes.find(node.text, node, "type")];
    const declaration = found.find((one) => aliases.has(one) && one !== node.parent);
    if (declaration) memo(mentions, declaration, (): ts.Identifier[] => []).push(node);
  }
  const gone = new Set(replaced);
  const remaining = (declaration: ts.Node): ts.Identifier[] =>
    (mentions.get(declaration) ?? []).filter((node) => !ts.findAncestor(node, (at) => gone.has(at) || removed.has(at)));

  for (let size = -1; size !== removed.size;) {
    size = removed.size;
    for (const alias of aliases.keys())
      if (remaining(alias).length === 0 && !isExported(file, alias)) removed.add(alias);
    for (const { parent } of removed) {
      if (ts.isObjectBindingPattern(parent) && parent.elements.every((one) => removed.has(one)))
        removed.add(parent.parent);
    }
  }
  removeVariables(editor);

  const running = importsThatRun(editor, (node) => gone.has(node) || removed.has(node));
  const emptied = new Map<ts.Node, Folder>();
  const byStatement = new Map<ts.Node, Alias[]>();
  for (const [node, alias] of aliases) {
    const statement = importedBy(ts, node)?.statement;
    if (statement) memo(byStatement, statement, (): Alias[] => []).push(alias);
  }
  for (const [statement, own] of byStatement) {
    const mustLoad = !own.some(({ isForwarded }) => isForwarded) && loadsWithEffects(editor, statement);
    if (tidyImport(editor, statement, running, mustLoad)) emptied.set(statement, own[0]!.folder);
  }
  return emptied;
}

function loadsWithEffects({ file }: FileEditor, statement: ts.Node): boolean {
  const literal = (statement as ts.ImportDeclaration).moduleSpecifier as ts.StringLiteral | undefined;
  const module = literal && file.moduleOf(literal.text, file.module);
  return module !== undefined && !module.source.isDeclarationFile && file.hasEffects(module);
}

function removeVariables({ file: { ts }, edits, removed, splitOff, spans }: FileEditor): void {
  const isOutermost = (node: ts.Node): boolean =>
    ![...removed].some((other) => other !== node && isInside(node, other));
  const isKept = (node: ts.Node): boolean => splitOff.has(node);
  for (const [declaration, texts] of splitOff) {
    if (removed.has(declaration)) edits.replaceNode(declaration, texts.join(", "));
    else edits.insert(declaration.end, `, ${texts.join(", ")}`);
  }
  const gone = new Set([...removed].filter((node) => isOutermost(node) && !isKept(node)));
  for (const parent of new Set([...gone].map((node) => node.parent))) {
    if (ts.isObjectBindingPattern(parent)) edits.removeElements(parent.elements, gone);
    else if (!ts.isVariableDeclarationList(parent)) continue;
    else if (!parent.declarations.every((one) => gone.has(one))) edits.removeElements(parent.declarations, gone);
    else if (!ts.isVariableStatement(parent.parent)) edits.replaceNode(parent, "");
    else {
      const { start, end } = spans.get(parent.declarations[0]!) ?? {
        start: parent.parent.getStart(),
        end: parent.parent.end,
      };
      edits.removeStatement(start, end);
    }
  }
}

/** True if nothing is left of the statement, which the caller must then remove. */
function tidyImport(editor: FileEditor, statement: ts.Node, running: ReadonlySet<ts.Node>, mustLoad: boolean): boolean {
  const { file, edits, removed, plan, style } = editor;
  const { ts } = file;
  if (!ts.isImportDeclaration(statement)) return removed.has(statement);
  const clause = statement.importClause!;
  const { name, namedBindings } = clause;
  const elements = namedElements(ts, statement) as ts.NodeArray<ts.ImportSpecifier> | undefined;
  const listed = (elements ?? (namedBindings ? [namedBindings] : [])).filter((one) => !removed.has(one));
  const hasDefault = name !== undefined && !removed.has(clause);
  const from = statement.moduleSpecifier;
  if (!hasDefault && listed.length === 0) {
    if (mustLoad) edits.replace(clause.getStart(), from.getStart(), "");
    return !mustLoad;
  }
  if (name && !hasDefault) edits.replace(name.getStart(), namedBindings!.getStart(), "");
  if (namedBindings && listed.length === 0) edits.replace(name!.end, namedBindings.end, "");
  else if (elements) edits.removeElements(elements, removed);

  const kept = hasDefault ? [clause, ...listed] : listed;
  if (clause.isTypeOnly || kept.some((node) => running.has(node) && !ts.isTypeOnlyImportDeclaration(node)))
    return false;
  const { verbatimModuleSyntax, emitDecoratorMetadata } = plan.codebase.programs.options;
  if (mustLoad) {
    const line = `import ${from.getText()}${style.semicolon}${style.newLine}`;
    if (!verbatimModuleSyntax) edits.insert(statement.getStart(), line);
  } else if (!emitDecoratorMetadata && !(hasDefault && listed.length > 0) && !isPublished(editor, statement)) {
    // Only types are left, and where imports are kept as written, tests would still load the real thing.
    edits.insert(clause.getStart(), "type ");
    for (const node of listed.filter(ts.isImportSpecifier).filter(({ isTypeOnly }) => isTypeOnly)) {
      edits.replace(node.getStart(), (node.propertyName ?? node.name).getStart(), "");
    }
  }
  return false;
}

/** Whether the file's published declarations repeat an import, which must then keep its form. */
function isPublished({ file: { ts, module }, plan }: FileEditor, statement: ts.ImportDeclaration): boolean {
  const declarations = plan.found.keepsSignatures ? plan.codebase.programs.declarationsOf(module.path) : [];
  return declarations.some((one) => specifierOf(ts, one) === specifierOf(ts, statement));
}

/** The imported names that the code which stays runs or passes on. */
function importsThatRun({ file: { ts, module } }: FileEditor, isGone: (node: ts.Node) => boolean): Set<ts.Node> {
  const running = new Set<ts.Node>();
  const note = (node: ts.Node): void => {
    const [declaration] = ts.isIdentifier(node) ? module.scopes.find(node.text, node, "value") : [];
    if (declaration && importedBy(ts, declaration) && !ts.findAncestor(node, isGone)) running.add(declaration);
  };
  walkValues(ts, module.source, note);
  for (const statement of module.source.statements) {
    if (ts.isImportEqualsDeclaration(statement)) identifiersIn(ts, statement.moduleReference).forEach(note);
    else if (ts.isExportDeclaration(statement)) identifiersIn(ts, statement).forEach(note);
  }
  return running;
}
