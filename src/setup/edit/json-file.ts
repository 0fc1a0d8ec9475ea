import type ts from "typescript";
import { positionIn, type Position } from "../../source/diagnostic.js";
import { propertyName } from "../../source/syntax.js";
import type { Draft, DraftFile } from "../draft.js";
import { propertyIn, splice, withItem } from "./literals.js";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Arrays, and all in them, go on one line. */
function render(value: unknown, isInline = false): string {
  if (Array.isArray(value)) return `[${value.map((item) => render(item, true)).join(", ")}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const entries = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${JSON.stringify(key)}: ${render(item, isInline)}`);
  if (entries.length === 0) return "{}";
  return isInline ? `{ ${entries.join(", ")} }` : `{\n\t${entries.join(",\n").replaceAll("\n", "\n\t")}\n}`;
}

/** A JSON file, with or without comments, whose edits keep its layout. */
export class JsonFile {
  readonly #file: DraftFile;
  #parsed: { text: string; config?: unknown } | undefined;

  constructor(
    private readonly draft: Draft,
    readonly path: string,
  ) {
    this.#file = draft.file(path);
  }

  get exists(): boolean {
    return this.#file.oldText !== undefined;
  }

  /** Reports the file unless it holds an object. */
  validate(): boolean {
    const { ts } = this.draft;
    const { text } = this.#file;
    const { error } = ts.parseConfigFileTextToJson(this.path, text);
    if (!error) return true;
    const reason = ts.flattenDiagnosticMessageText(error.messageText, " ");
    this.draft.refuse(this.path, reason, positionIn(this.path, text, error.start ?? 0));
    return false;
  }

  get(...keys: string[]): unknown {
    const { text } = this.#file;
    if (this.#parsed?.text !== text)
      this.#parsed = { text, ...this.draft.ts.parseConfigFileTextToJson(this.path, text) };
    const { config } = this.#parsed;
    return keys.reduce(
      (value, key) => (value instanceof Object ? (value as Record<string, unknown>)[key] : undefined),
      config,
    );
  }

  /** The deepest value on the way to `keys` that exists, and the keys that are left. */
  #find(keys: readonly string[]): { source: ts.SourceFile; node: ts.Expression | undefined; rest: string[] } {
    const { ts } = this.draft;
    const source = ts.parseJsonText("file.json", this.#file.text);
    let node: ts.Expression | undefined = source.statements[0]?.expression;
    const rest = [...keys];
    while (rest.length > 0 && node) {
      const property = ts.isObjectLiteralExpression(node) ? propertyIn(ts, node, rest[0]!) : undefined;
      const element = ts.isArrayLiteralExpression(node) ? node.elements[Number(rest[0])] : undefined;
      const next: ts.Expression | undefined =
        property && ts.isPropertyAssignment(property) ? property.initializer : element;
      if (!next) break;
      node = next;
      rest.shift();
    }
    return { source, node, rest };
  }

  /** The position in the file as it is on disk. */
  locate(...keys: string[]): Position {
    const planned = this.#file.text;
    this.#file.text = this.#file.oldText ?? "";
    const { source, node } = this.#find(keys);
    this.#file.text = planned;
    return positionIn(this.path, source.text, node?.getStart(source) ?? 0, node?.end);
  }

  set(keys: readonly string[], value: unknown, place: "first" | "last" = "last"): void {
    const { ts } = this.draft;
    const file = this.#file;
    const { source, node, rest } = this.#find(keys);
    const nested = (path: string[]): unknown => path.reduceRight((inner, key) => ({ [key]: inner }), value);
    if (!node) {
      const gap = /[^\r\n]$/.test(file.text) ? "\n" : "";
      file.text += `${gap}${render(nested(rest)).replaceAll("\t", "  ")}\n`;
    } else if (rest.length > 0 && ts.isObjectLiteralExpression(node)) {
      const item = `${JSON.stringify(rest[0])}: ${render(nested(rest.slice(1)))}`;
      file.text = withItem(source, node, item, rest.length === 1 ? place : "last");
    } else if (rest.length === 0 || node.kind === ts.SyntaxKind.NullKeyword) {
      file.text = splice(file.text, node.getStart(source), render(nested(rest), true), node.end);
    } else {
      const key = keys.slice(0, -rest.length);
      this.draft.refuse(this.path, `'${key.join(".")}' should be an object.`, this.locate(...key));
    }
  }

  /** Adds a key where a package manager would put it. */
  setInOrder(table: string, key: string, value: unknown): void {
    const { ts } = this.draft;
    const { source, node, rest } = this.#find([table]);
    const properties = node && rest.length === 0 && ts.isObjectLiteralExpression(node) ? node.properties : [];
    const next = properties.find(({ name }) => (propertyName(ts, name) ?? "").localeCompare(key, "en") > 0);
    if (!next) return this.set([table, key], value);
    const gap = /\s*$/.exec(source.text.slice(next.pos, next.getStart(source)))![0];
    this.#file.text = splice(source.text, next.getStart(source), `${JSON.stringify(key)}: ${render(value)},${gap}`);
  }

  /** Adds to an array. A new one starts with `inherited`, since it replaces the array of the file that is extended. */
  append(
    keys: readonly string[],
    values: readonly unknown[],
    inherited: readonly unknown[] = [],
    place: "first" | "last" = "last",
  ): void {
    if (values.length === 0) return;
    if (!Array.isArray(this.get(...keys))) return this.set(keys, [...inherited, ...values]);
    for (const value of values) {
      const { source, node } = this.#find(keys);
      this.#file.text = withItem(source, node as ts.ArrayLiteralExpression, render(value, true), place);
    }
  }

  note(text: string): void {
    if (!this.#file.notes.includes(text)) this.#file.notes.push(text);
  }
}
