import { relative } from "node:path";
import { closest, distance } from "fastest-levenshtein";

export interface Entry {
  /** Stable: a code is never reused or renumbered. */
  readonly code: `PB${number}`;
  readonly severity?: "warning";
  /** `{name}` stands for a detail given when the diagnostic is made. */
  readonly message: string;
  readonly fix: string;
}

type Placeholders<Text> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? (Name extends ` ${string}` ? never : Name) | Placeholders<Rest>
  : never;

/** The details that an entry's message and fix ask for. */
export type Details<E extends Entry> = Record<Placeholders<E["message"]> | Placeholders<E["fix"]>, string>;

/** A range of one file. `start` and `length` count UTF-16 units, after any byte-order mark; lines and columns start at 1. */
export interface Position {
  readonly file: string;
  readonly start: number;
  readonly length: number;
  readonly line: number;
  readonly column: number;
}

/** Plain data, so that it can be cached and printed as JSON. */
export interface Diagnostic extends Position {
  readonly code: string;
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly fix: string;
  readonly related: readonly (Position & { readonly message: string })[];
}

export function positionIn(file: string, text: string, start: number, end: number = start): Position {
  const lines = text.slice(0, start).split(/\r\n|[\r\n\u2028\u2029]/);
  return { file, start, length: end - start, line: lines.length, column: lines.at(-1)!.length + 1 };
}

export function createDiagnostic<E extends Entry>(
  entry: E,
  position: Position,
  details: Details<E>,
  related: Diagnostic["related"] = [],
): Diagnostic {
  const fill = (text: string): string =>
    text.replace(/\{(\w+)\}/g, (_, name: string) => (details as Record<string, string>)[name]!);
  const severity = entry.severity ?? "error";
  return { code: entry.code, severity, ...position, message: fill(entry.message), fix: fill(entry.fix), related };
}

/** Without repeats, in order of file and position. */
export function tidyDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const unique = new Map(diagnostics.map((one) => [`${one.file}:${one.start}:${one.code}:${one.message}`, one]));
  return [...unique.values()].sort((a, b) => (a.file === b.file ? a.start - b.start : a.file < b.file ? -1 : 1));
}

/** The diagnostic as plain text, with paths relative to `folder`. */
export function formatDiagnostic(diagnostic: Diagnostic, folder: string = process.cwd()): string {
  const at = ({ file, line, column }: Position): string => `${relative(folder, file)}:${line}:${column}`;
  return [
    `${at(diagnostic)} - ${diagnostic.severity} ${diagnostic.code}: ${diagnostic.message}`,
    ...diagnostic.related.map((note) => `  ${at(note)} - ${note.message}`),
    `  Fix: ${diagnostic.fix}`,
  ].join("\n");
}

/** A fix for a misspelt `name`: the nearest right spelling, or all of them when none is near. */
export function suggestSpelling(name: string, known: readonly string[]): string {
  if (known.length === 0) return "There is none to choose from.";
  const nearest = closest(name, known);
  if (distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 2)) {
    return `Did you mean '${nearest}'?`;
  }
  const choices = [nearest, ...known.filter((other) => other !== nearest)].slice(0, 12);
  return `Use one of: ${choices.map((choice) => `'${choice}'`).join(", ")}.`;
}
