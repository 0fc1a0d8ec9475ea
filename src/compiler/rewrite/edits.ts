import type ts from "typescript";
import { isIdentifierName, isMemberAccess } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";
import type { Patch } from "./patch.js";

// Edits that keep the syntax around them valid.

export const quote = (text: string): string => JSON.stringify(text);
export const dot = (name: string): string => (isIdentifierName(name) ? `.${name}` : `[${quote(name)}]`);
export const dots = (path: readonly string[]): string => path.map(dot).join("");

/** Whether a call at the head of `node` would be taken for the arguments of `new`, or end a decorator. */
function needsParentheses(ts: TypeScript, node: ts.Node): boolean {
  let head = node;
  while (
    (isMemberAccess(ts, head.parent) ||
      ts.isNonNullExpression(head.parent) ||
      ts.isExpressionWithTypeArguments(head.parent)) &&
    head.parent.expression === head
  ) {
    head = head.parent;
  }
  return ts.isNewExpression(head.parent) && head.parent.expression === head;
}

/** Without semicolons, a statement that starts with `(` would continue the one before it. */
function startsStatement(ts: TypeScript, node: ts.Node): boolean {
  const statement = ts.findAncestor(node, (at) => (at.pos === node.pos ? ts.isExpressionStatement(at) : "quit"));
  return statement !== undefined && "statements" in statement.parent;
}

function jsxElementOf(ts: TypeScript, node: ts.Node): ts.JsxElement | ts.JsxSelfClosingElement | undefined {
  const { parent } = node;
  if (!ts.isJsxOpeningLikeElement(parent) || parent.tagName !== node) return undefined;
  return ts.isJsxOpeningElement(parent) ? parent.parent : parent;
}

/** The tag that `node` is, or is the start of. */
function tagAround(ts: TypeScript, node: ts.Node): ts.Node | undefined {
  while (ts.isPropertyAccessExpression(node.parent) && node.parent.expression === node) node = node.parent;
  return jsxElementOf(ts, node) && node;
}

export class Editor {
  constructor(
    readonly ts: TypeScript,
    readonly patch: Patch,
    /** Declares a module-level variable that a JSX tag can name. */
    private readonly tagVariable: () => string,
  ) {}

  /** Replaces an expression with `text`, which must bind as tightly as a call does. */
  expression(node: ts.Node, text: string): void {
    const { ts, patch } = this;
    const tag = tagAround(ts, node);
    if (tag) return this.#tag(tag, text + node.getSourceFile().text.slice(node.end, tag.end));
    if (text.includes("(") && needsParentheses(ts, node)) text = `(${text})`;
    if (text.startsWith("(") && startsStatement(ts, node)) text = `;${text}`;
    if (ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node) text = `${node.getText()}: ${text}`;

    // A stack trace points at the last name of a call's callee, and so must the map.
    const split = ts.isPropertyAccessExpression(node) ? /^(.*\.)([\w$]+)$/.exec(text) : null;
    if (!split) return patch.replace(node.getStart(), node.end, text);
    const nameStart = (node as ts.PropertyAccessExpression).name.getStart();
    patch.replace(node.getStart(), nameStart, split[1]!);
    patch.replace(nameStart, node.end, split[2]!);
  }

  /** Puts `open` and `close`, the two halves of a call, around an expression. */
  call(node: ts.Node, open: string, close: string): void {
    const { ts, patch } = this;
    const tag = tagAround(ts, node);
    if (tag) return this.expression(node, open + node.getText() + close);
    if (needsParentheses(ts, node)) [open, close] = [`(${open}`, `${close})`];
    if (ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node) open = `${node.getText()}: ${open}`;
    patch.wrap(node.getStart(), node.end, open, close);
  }

  /** A tag must be a name, so anything else goes through a variable. The tag is read before the attributes run. */
  #tag(tag: ts.Node, text: string): void {
    const { ts, patch } = this;
    const element = jsxElementOf(ts, tag)!;
    if (!/^(?:[A-Z$_][\w$]*|[\w$]+(?:\.[\w$]+)+)$/.test(text)) {
      const variable = this.tagVariable();
      const isChild =
        ts.isJsxElement(element.parent) || ts.isJsxFragment(element.parent) || ts.isJsxAttribute(element.parent);
      const guard = startsStatement(ts, element) ? ";" : "";
      patch.wrap(
        element.getStart(),
        element.end,
        `${isChild ? "{" : guard}(${variable} = ${text}, `,
        isChild ? ")}" : ")",
      );
      text = variable;
    }
    for (const name of ts.isJsxElement(element) ? [tag, element.closingElement.tagName] : [tag]) {
      patch.replace(name.getStart(), name.end, text);
    }
  }

  /** Removes a statement and, if it had lines to itself, those lines. */
  removeStatement(statement: ts.Node): void {
    const { text } = statement.getSourceFile();
    let start = statement.getStart();
    let { end } = statement;
    const siblings = (statement.parent as ts.Block).statements as readonly ts.Node[];
    const next = siblings[siblings.indexOf(statement) + 1];
    // The semicolon may be the one that keeps the next line from continuing the last.
    if (next && /[([`+\-/<]/.test(text[next.getStart()]!)) return this.patch.replace(start, end, ";");
    const indent = /(?:^|\n)([ \t]*)$/.exec(text.slice(Math.max(0, start - 200), start))?.[1];
    const lineEnd = /^[ \t]*\r?\n/.exec(text.slice(end, end + 200))?.[0];
    if (indent !== undefined && lineEnd !== undefined) [start, end] = [start - indent.length, end + lineEnd.length];
    this.patch.replace(start, end, "");
  }

  /** Keeps only `kept` of a comma-separated list that spans `start` to `end`. */
  keepOnly(start: number, end: number, kept: readonly { start: number; end: number }[]): void {
    for (const [index, item] of kept.entries()) {
      this.patch.replace(start, item.start, index === 0 ? "" : ", ");
      start = item.end;
    }
    this.patch.replace(start, end, "");
  }

  removeModifiers(node: ts.Node, ...kinds: ts.SyntaxKind[]): void {
    for (const modifier of (node as { modifiers?: readonly ts.Node[] }).modifiers ?? []) {
      const space = node.getSourceFile().text[modifier.end] === " " ? 1 : 0;
      if (kinds.includes(modifier.kind)) this.patch.replace(modifier.getStart(), modifier.end + space, "");
    }
  }

  /** Gives a function, class or method another name, or its first. */
  rename(node: ts.NamedDeclaration & { typeParameters?: ts.NodeArray<ts.Node> }, name: string): void {
    if (node.name) this.patch.replace(node.name.getStart(), node.name.end, name);
    else this.patch.insert(node.typeParameters!.pos - 1, ` ${name}`);
  }
}
