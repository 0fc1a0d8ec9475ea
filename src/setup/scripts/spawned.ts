// The commands that a build script, written in JavaScript or TypeScript, starts.
import type ts from "typescript";
import { walk } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";
import { commandsIn, type Item, type Word } from "./shell.js";

export interface Spawned {
  readonly items: readonly Item[];
  /** The words are separate strings. */
  readonly isRigid: boolean;
}

const starter = /(?:^|\.)(?:\$|x|sh|run|shell|(?:exec|spawn)\w*)$/;

export function commandsSpawnedBy(ts: TypeScript, path: string, text: string): Spawned[] {
  const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
  const found: Spawned[] = [];
  const isText = (node: ts.Node | undefined): node is ts.Node =>
    node !== undefined && (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node));
  const line = (node: ts.Node): Spawned => ({
    items: commandsIn(text, node.getStart() + 1, node.end - 1),
    isRigid: false,
  });
  const word = (node: ts.Node): Word => ({
    text: ts.isStringLiteralLike(node) ? node.text : "$unknown",
    start: node.getStart() + 1,
    end: node.end - 1,
  });

  walk(ts, source, (node) => {
    if (ts.isTaggedTemplateExpression(node) && starter.test(node.tag.getText())) found.push(line(node.template));
    if (!ts.isCallExpression(node) || !starter.test(node.expression.getText())) return;
    const [first, second] = node.arguments;
    if (second && isText(first) && ts.isArrayLiteralExpression(second)) {
      found.push({ items: [{ words: [first, ...second.elements].map(word) }], isRigid: true });
    } else if (isText(first)) found.push(line(first));
  });
  return found;
}
