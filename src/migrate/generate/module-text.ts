import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { standardGlobals } from "../../source/platform.js";
import type { Codebase } from "../codebase.js";
import { Edits } from "../edit/edits.js";
import { Imports, insertAtTop } from "../edit/imports.js";
import { styleOf, type Style } from "../edit/style.js";

/** A file beside a policy, either new or the user's, that text is added to. Lines come with a tab for each level. */
export class ModuleText {
  readonly file: Analysis | undefined;
  readonly style: Style;
  readonly imports: Imports;
  readonly #edits: Edits;
  readonly #blocks: string[] = [];
  #header: readonly string[] = [];

  constructor(
    private readonly codebase: Codebase,
    readonly path: string,
    projectStyle: Style,
    reserved: Iterable<string> = [],
  ) {
    this.file = codebase.file(path);
    this.style = styleOf(this.file ? [this.file] : [], projectStyle);
    // A later run may need any of the globals, so no import is allowed to hide one.
    this.imports = new Imports(path, this.file, this.style, [...reserved, ...standardGlobals]);
    this.#edits = new Edits(this.file?.module.text ?? "");
  }

  #format(lines: readonly string[], margin: string = ""): string {
    const { indent, newLine } = this.style;
    return lines.map((line) => margin + line.replace(/^\t+/, (tabs) => indent.repeat(tabs.length))).join(newLine);
  }

  /** Adds statements at the end, after a blank line. */
  append(lines: readonly string[]): void {
    if (lines.length > 0) this.#blocks.push(this.#format(lines));
  }

  insert(at: number, text: string): void {
    this.#edits.insert(at, text);
  }

  /** Adds members to an interface or object literal of the user's. */
  extend(node: ts.Node, members: ts.NodeArray<ts.Node>, lines: readonly string[], separator: "," | ";"): void {
    if (lines.length === 0) return;
    const edits = this.#edits;
    const { newLine, indent } = this.style;
    const last = members.at(-1);
    if (last && separator === "," && !members.hasTrailingComma) edits.insert(last.end, ",");
    const close = node.end - 1;
    const outer = edits.indentAt(node.getStart());
    const margin = last && edits.startsLine(last.getStart()) ? edits.indentAt(last.getStart()) : outer + indent;
    const text = this.#format(lines, margin) + newLine;
    if (edits.startsLine(close)) edits.insert(edits.lineStart(close), text);
    else edits.replace(edits.original.slice(0, close).trimEnd().length, close, newLine + text + outer);
  }

  /** For code that only forwards, or serves tests, and that no test of the project's need run. */
  exemptFromCoverage(): void {
    this.#header = this.codebase.manifest.coverageExemptions;
  }

  toString(): string {
    const { newLine } = this.style;
    const imports = [...this.imports.statements().values()].flat();
    if (!this.file)
      return (
        [this.#header.join(newLine), imports.join(newLine), ...this.#blocks].filter(Boolean).join(newLine + newLine) +
        newLine
      );
    insertAtTop(this.file, this.#edits, this.style, imports);
    const text = this.#edits.apply();
    const lineEnd = this.#blocks.length === 0 || /[\r\n]$|^$/.test(text) ? "" : newLine;
    return text + lineEnd + this.#blocks.map((block) => newLine + block + newLine).join("");
  }
}
