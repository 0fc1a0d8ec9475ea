import type ts from "typescript";
import { memo } from "../../source/files.js";
import { propertyName } from "../../source/syntax.js";
import type { FileEditor } from "./file-editor.js";
import { isConstructed, placeHolders, type Moved } from "./holders.js";
import { braced } from "./style.js";

/** Turns each use into a member of its policy object. */
export function rewriteUses(editor: FileEditor, all: readonly Moved[]): void {
  const { ts } = editor.file;
  const objects = placeHolders(editor, all);
  const patterns = new Map<ts.Node, Map<string, Moved[]>>();
  const wholes = new Map<ts.Node, string[]>();
  for (const moved of all) {
    const { node, key } = moved.use;
    const object = objects.get(moved.use)!;
    if (key !== undefined) memo(wholes, node, (): string[] => []).push(`${key}: ${object}.${moved.member}`);
    else if (!ts.isBindingElement(node)) rewriteExpression(editor, node, object, moved.member);
    else
      memo(
        memo(patterns, node.parent, () => new Map<string, Moved[]>()),
        object,
        (): Moved[] => [],
      ).push(moved);
  }
  for (const [pattern, byObject] of patterns) rewritePattern(editor, pattern as ts.ObjectBindingPattern, byObject);
  for (const [node, properties] of wholes) rewriteWhole(editor, node, properties);
}

/** `options.fs ?? fs` */
function rewriteWhole({ edits, file: { ts }, replaced, style }: FileEditor, node: ts.Node, properties: string[]): void {
  const margin = style.newLine + edits.indentAt(node.getStart());
  const lines = properties.map((property) => `${margin}${style.indent}${property},`);
  const literal = properties.length > 2 ? `{${lines.join("")}${margin}}` : braced(style, properties);
  const opensBlock = ts.findAncestor(node, (at) =>
    at.getStart() !== node.getStart() ? "quit" : ts.isExpressionStatement(at) || ts.isArrowFunction(at.parent),
  );
  const label = ts.isShorthandPropertyAssignment(node.parent) ? `${node.getText()}: ` : "";
  edits.replaceNode(node, opensBlock ? `(${literal})` : label + literal);
  replaced.push(node);
}

function rewriteExpression(editor: FileEditor, node: ts.Node, object: string, member: string): void {
  const { edits, file, replaced } = editor;
  const { ts } = file;
  replaced.push(node);
  const text = `${object}.${member}`;
  if (ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node) {
    edits.replaceNode(node, `${node.getText()}: ${text}`);
  } else if (object.endsWith(")") && isConstructed(editor, node)) edits.replaceNode(node, `(${text})`);
  else if (!ts.isPropertyAccessExpression(node)) edits.replaceNode(node, text);
  else {
    // A line break or a comment before the dot stays.
    edits.replaceNode(node.expression, object);
    if (node.name.text !== member) edits.replaceNode(node.name, member);
  }
}

/** `const { now } = Date`. What does not move stays with the old object. */
function rewritePattern(editor: FileEditor, pattern: ts.ObjectBindingPattern, byObject: Map<string, Moved[]>): void {
  const { edits, file, style, replaced, removed } = editor;
  const { ts } = file;
  const declaration = pattern.parent as ts.VariableDeclaration;
  const elementOf = ({ use, member }: Moved): string => {
    const element = use.node as ts.BindingElement;
    const isSame = propertyName(ts, element.propertyName ?? element.name) === member;
    return isSame ? element.getText() : `${member}: ${element.name.getText()}`;
  };
  const groups = [...byObject];
  const all = groups.flatMap(([, moved]) => moved);
  const [inPlace] = all.length === pattern.elements.length ? groups.splice(0, 1) : [];
  if (inPlace) {
    for (const moved of inPlace[1]) edits.replaceNode(moved.use.node, elementOf(moved));
    edits.replaceNode(declaration.initializer!, inPlace[0]);
    replaced.push(declaration.initializer!);
  }
  for (const [object, moved] of groups) {
    for (const { use } of moved) removed.add(use.node);
    memo(editor.splitOff, declaration, (): string[] => []).push(`${braced(style, moved.map(elementOf))} = ${object}`);
  }
}
