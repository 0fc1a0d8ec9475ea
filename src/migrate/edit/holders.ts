import type ts from "typescript";
import { memo } from "../../source/files.js";
import { importedBy } from "../../source/imports.js";
import { callOf, isConst, isMemberAccess, outermost } from "../../source/syntax.js";
import type { Use } from "../find/model.js";
import { camelCase, freeName, identifiersIn, namesIn } from "../names.js";
import type { Folder } from "../plan/folders.js";
import type { FileEditor } from "./file-editor.js";

export interface Moved {
  readonly use: Use;
  readonly folder: Folder;
  readonly member: string;
}

/** Uses that can share one `const T = policy<T>()`. With no scope, there is no place for one. */
interface Group {
  readonly scope: ts.Node | undefined;
  readonly type: string;
  readonly moved: Moved[];
}

/** Names for a module's own holder that would hide a global or be misread as one. */
const misleading = new Set([
  "process",
  "fetch",
  "console",
  "crypto",
  "performance",
  "localStorage",
  "window",
  "document",
]);

/** The text for the policy object of each use: `policy<T>()` where it is needed once, else a constant that holds it. */
export function placeHolders(editor: FileEditor, all: readonly Moved[]): Map<Use, string> {
  const { file, plan, parameters, imports } = editor;
  const groups = new Map<ts.Node | undefined, Map<string, Group>>();
  for (const moved of all) {
    const template = plan.templates.around(file, moved.use.node, moved.folder);
    const scope = template ? bodyAround(editor, moved.use.node, template.owner) : file.module.source;
    const type = template ? parameters.nameFor(template, moved.folder) : imports.policy(moved.folder);
    const byType = memo(groups, scope, () => new Map<string, Group>());
    memo(byType, type, (): Group => ({ scope, type, moved: [] })).moved.push(moved);
  }
  const objects = new Map<Use, string>();
  for (const group of [...groups.values()].flatMap((byType) => [...byType.values()])) {
    const holder = existingHolder(editor, group) ?? (wantsHolder(editor, group) ? declare(editor, group) : undefined);
    for (const { use } of group.moved) objects.set(use, holder ?? `${imports.access()}<${group.type}>()`);
  }
  return objects;
}

/** The outermost function body in `owner` that has `node` in it. */
function bodyAround({ file: { ts } }: FileEditor, node: ts.Node, owner: ts.Node): ts.Node | undefined {
  let body: ts.Node | undefined;
  for (let at = node; at !== owner; at = at.parent) {
    if (ts.isFunctionLike(at.parent) && (at.parent as ts.FunctionLikeDeclaration).body === at) body = at;
  }
  return body;
}

export function isConstructed({ file: { ts } }: FileEditor, node: ts.Node): boolean {
  while (isMemberAccess(ts, node.parent) && node.parent.expression === node) node = node.parent;
  return ts.isNewExpression(node.parent) && node.parent.expression === node;
}

/** The `fs` of `import fs from "fs"`, if the module's holder can take the name over, so that its uses stay as they are. */
function inheritedName({ file: { ts, module } }: FileEditor, { scope, moved }: Group): string | undefined {
  const named = moved.flatMap(({ use: { node } }) =>
    ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression) ? node.expression : [],
  );
  const name = named[0]?.text;
  if (name === undefined || scope !== module.source) return undefined;
  const declarationAt = (node: ts.Node): ts.Node | undefined => module.scopes.find(name, node, "value")[0];
  const declaration = declarationAt(module.source);
  if (!declaration || !importedBy(ts, declaration)) return undefined;
  const isFree = identifiersIn(ts, module.source).every(
    (one) =>
      one.text !== name || one.parent === declaration || named.includes(one) || declarationAt(one) !== declaration,
  );
  return isFree && moved.every(({ use }) => declarationAt(use.node) === declaration) ? name : undefined;
}

function wantsHolder(editor: FileEditor, group: Group): boolean {
  const { ts } = editor.file;
  const { scope, moved } = group;
  if (!scope) return false;
  if (inheritedName(editor, group)) return true;
  if (moved.some(({ use }) => use.affectsFlow && ts.isExpressionStatement(outermost(ts, use.node).parent.parent)))
    return true;
  // TypeScript narrows `T.env.HOME`, but not `policy<T>().env.HOME`.
  const read = moved
    .filter(({ use }) => !callOf(ts, use.node) && !isConstructed(editor, use.node))
    .map(({ member }) => member);
  if (new Set(read).size < read.length) return true;
  const first = (scope as ts.Block).statements?.[0];
  const hasRoom = first !== undefined && (ts.isSourceFile(scope) || editor.edits.startsLine(first.getStart()));
  const places = new Set(moved.map(({ use }) => (ts.isBindingElement(use.node) ? use.node.parent : use)));
  return hasRoom && (places.size > 1 || isConstructed(editor, moved[0]!.use.node));
}

function existingHolder({ file }: FileEditor, { scope, type, moved }: Group): string | undefined {
  const { ts, module } = file;
  const statements: readonly ts.Statement[] = (scope as ts.Block | undefined)?.statements ?? [];
  const holders = statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .filter(
      (one) =>
        isConst(ts, one) && /^(?:policy|usePolicy)<(.*)>\(\)$/.exec(one.initializer?.getText() ?? "")?.[1] === type,
    );
  const serves = (holder: ts.VariableDeclaration, { node, affectsFlow }: Use): boolean =>
    holder.end <= node.pos &&
    (!affectsFlow || holder.type !== undefined) &&
    module.scopes.find(holder.name.getText(), node, "value")[0] === holder;
  return holders.find((holder) => moved.every(({ use }) => serves(holder, use)))?.name.getText();
}

function declare(editor: FileEditor, group: Group): string {
  const { scope, type, moved } = group;
  const { file, edits, style, imports } = editor;
  const { ts } = file;
  const body = scope!;
  const annotation = moved.some(({ use }) => use.affectsFlow) ? `: ${type}` : "";
  const statementFor = (name: string): string => `const ${name}${annotation} = ${imports.access()}<${type}>()`;
  if (ts.isSourceFile(body)) {
    const plain = camelCase(moved[0]!.folder.name);
    const wanted = misleading.has(plain) ? [`${plain}Policy`] : [plain, `${plain}Policy`];
    const name = inheritedName(editor, group) ?? imports.claim(wanted);
    editor.preamble.push(statementFor(name) + style.semicolon);
    return name;
  }
  const taken = namesIn(ts, body.parent);
  const isValue = (name: string): boolean =>
    taken.has(name) &&
    (name !== type || new RegExp(`(?<![\\w$])(?:const|let|var) ${name}(?![\\w$])`).test(body.getText()));
  const name = freeName([type, "bound"], isValue);
  const statement = statementFor(name);
  const indent = edits.indentAt(body.getStart());

  if (!ts.isBlock(body)) {
    const arrow = (body.parent as ts.ArrowFunction).equalsGreaterThanToken;
    const isOnOwnLine = /^\s*[\r\n]\s*$/.test(edits.original.slice(arrow.end, body.getStart()));
    if (isOnOwnLine) edits.insert(arrow.end, ` {${style.newLine}${indent}${statement}${style.semicolon}`);
    edits.insert(body.getStart(), isOnOwnLine ? "return " : `{ ${statement}; return `);
    const close = isOnOwnLine ? style.newLine + edits.indentAt(body.parent.getStart()) : " ";
    edits.insert(body.end, `${style.semicolon}${close}}`);
    return name;
  }
  const isDirective = (one: ts.Statement): boolean =>
    ts.isExpressionStatement(one) && ts.isStringLiteral(one.expression);
  const first = body.statements.find((one) => !isDirective(one))!;
  const lineEnd = edits.endOfLineAfter(first.pos);
  if (lineEnd === undefined) edits.insert(first.pos, ` ${statement};`);
  else {
    const end = /^[([`+\-/<]/.test(first.getText()) ? ";" : style.semicolon;
    edits.insert(lineEnd, style.newLine + edits.indentAt(first.getStart()) + statement + end);
  }
  return name;
}
