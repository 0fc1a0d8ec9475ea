import { createRequire } from "node:module";
import picocolors from "picocolors";
import { positionIn, type Diagnostic, type Position } from "../source/diagnostic.js";
import { shown, textOf } from "./locations.js";

/** Colours for a stream: only on a terminal or with FORCE_COLOR, and never with NO_COLOR. */
export function coloursFor(stream: NodeJS.WriteStream): ReturnType<typeof picocolors.createColors> {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  return picocolors.createColors(
    !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb"),
  );
}

const isWholeFile = ({ start, length }: Position): boolean => start === 0 && length === 0;

function codeFrame(position: Position): string | undefined {
  const text = isWholeFile(position) ? "" : textOf(position.file);
  if (text === "") return undefined;
  const { codeFrameColumns } = createRequire(import.meta.filename)(
    "@babel/code-frame",
  ) as typeof import("@babel/code-frame");
  const end = positionIn(position.file, text, position.start + position.length);
  return codeFrameColumns(text, { start: position, end }, { linesAbove: 1, linesBelow: 1 });
}

/** Prints diagnostics with code frames, to standard error. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const { red, yellow, cyan, bold } = coloursFor(process.stderr);
  const at = ({ file, line, column }: Position): string => cyan(`${shown(file)}:${line}:${column}`);
  for (const diagnostic of diagnostics) {
    const { severity, code, message, related, fix } = diagnostic;
    const lines = [
      `${at(diagnostic)} - ${(severity === "error" ? red : yellow)(`${severity} ${code}`)}: ${message}`,
      codeFrame(diagnostic),
      ...related.map((note) => `  ${at(note)} - ${note.message}`),
      `  ${bold("Fix:")} ${fix}`,
    ];
    process.stderr.write(`${lines.filter((line) => line !== undefined).join("\n")}\n\n`);
  }
}

/** Prints diagnostics and a count of their errors. It gives `false`, for the caller to return. */
export function reportFailure(diagnostics: readonly Diagnostic[], consequence?: string): false {
  printDiagnostics(diagnostics);
  const count = diagnostics.filter(({ severity }) => severity === "error").length;
  const summary = `Found ${count} error${count === 1 ? "" : "s"}.${consequence ? ` ${consequence}` : ""}`;
  process.stderr.write(`${coloursFor(process.stderr).red(summary)}\n`);
  return false;
}
