// Adds to object and array literals and to argument lists, in JSON or in code, and leaves every other character where it is.
import type ts from "typescript";
import { propertyName } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";

export type Literal = ts.ObjectLiteralExpression | ts.ArrayLiteralExpression | ts.CallExpression;

export const lineEndOf = (text: string): string => /\r\n|\n|\r/.exec(text)?.[0] ?? "\n";

export const splice = (text: string, at: number, insertion: string, end = at): string =>
  text.slice(0, at) + insertion + text.slice(end);

const indentAt = (text: string, at: number): string =>
  /^[ \t]*/.exec(
    text
      .slice(0, at)
      .split(/[\r\n]/)
      .at(-1)!,
  )![0];

export function propertyIn(
  ts: TypeScript,
  object: ts.ObjectLiteralExpression,
  key: string,
): ts.ObjectLiteralElementLike | undefined {
  return object.properties.findLast(({ name }) => propertyName(ts, name) === key);
}

/** The file's text with `item` in `literal`. In `item`, "\n" and "\t" stand for the file's own line end and indent. */
export function withItem(source: ts.SourceFile, literal: Literal, item: string, place: "first" | "last"): string {
  const { text } = source;
  const items: ts.NodeArray<ts.Node> =
    "properties" in literal ? literal.properties : "elements" in literal ? literal.elements : literal.arguments;
  const open = items.pos;
  const close = literal.end - 1;
  const [first] = items;
  const lineEnd = lineEndOf(text);
  const step = /^[ \t]+(?=["'\w])/m.exec(text)?.[0] ?? "  ";
  const spansLines = (from: number, to: number): boolean => /[\r\n]/.test(text.slice(from, to));
  const outer = indentAt(text, open);
  const indent = first ? indentAt(text, first.getStart(source)) : outer + step;
  const line = lineEnd + indent + item.replaceAll("\t", step).replaceAll("\n", lineEnd + indent);
  const inline = item.replace(/\n\t*/g, " ");
  // After any comment, so that it stays beside what it describes.
  const afterAll = text.slice(0, close).trimEnd().length;

  if (!first) {
    if (spansLines(afterAll, close)) return splice(text, afterAll, line);
    const staysInline = "elements" in literal || !source.fileName.endsWith(".json");
    if (!staysInline) return splice(text, afterAll, line + lineEnd + outer, close);
    return splice(text, afterAll, "elements" in literal ? inline : ` ${inline} `, close);
  }
  const isOnePerLine = spansLines(open, first.getStart(source));
  if (place === "first") {
    return isOnePerLine ? splice(text, open, `${line},`) : splice(text, first.getStart(source), `${inline}, `);
  }
  const { end } = items.at(-1)!;
  if (!isOnePerLine) return splice(text, end, `, ${inline}`);
  return items.hasTrailingComma ? splice(text, afterAll, `${line},`) : splice(splice(text, afterAll, line), end, ",");
}
