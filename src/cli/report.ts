import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { relative } from "node:path";
import picocolors from "picocolors";
import { positionIn, type Diagnostic, type Position } from "../compiler/diagnostics/diagnostic.js";
import { decodeSource } from "../compiler/modules/files.js";

/** Colours for a stream: only on a terminal or with FORCE_COLOR, and never with NO_COLOR. */
export function coloursFor(stream: NodeJS.WriteStream): ReturnType<typeof picocolors.createColors> {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  return picocolors.createColors(
    !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb"),
  );
}

function codeFrame(position: Position): string | undefined {
  let text: string;
  try {
    text = decodeSource(readFileSync(position.file));
  } catch {
    return undefined;
  }
  const { codeFrameColumns } = createRequire(import.meta.filename)(
    "@babel/code-frame",
  ) as typeof import("@babel/code-frame");
  const end = positionIn(position.file, text, position.start + position.length);
  return codeFrameColumns(text, { start: position, end }, { linesAbove: 1, linesBelow: 1 });
}

/** Prints diagnostics with code frames, to standard error. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const { red, yellow, cyan, bold } = coloursFor(process.stderr);
  const at = ({ file, line, column }: Position): string => cyan(`${relative(process.cwd(), file)}:${line}:${column}`);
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
