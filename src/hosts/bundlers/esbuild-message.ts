import { relative } from "node:path";
import type { PartialMessage } from "esbuild";
import type { Diagnostic, Position } from "../../source/diagnostic.js";
import { isFile, readSource } from "../shared/sources.js";

export function toMessage(diagnostic: Diagnostic, folder: string): PartialMessage {
  const locate = ({ file, line, column, length }: Position): PartialMessage["location"] => {
    const lineText = (isFile(file) && readSource(file).split(/\r?\n/)[line - 1]) || "";
    // esbuild counts bytes.
    const bytes = (from: number, to: number): number => Buffer.byteLength(lineText.slice(from, to));
    const start = column - 1;
    return {
      file: relative(folder, file),
      line,
      column: bytes(0, start),
      length: bytes(start, start + length),
      lineText,
    };
  };
  return {
    text: `${diagnostic.code}: ${diagnostic.message}`,
    location: locate(diagnostic),
    notes: [
      ...diagnostic.related.map((note) => ({ text: note.message, location: locate(note) })),
      { text: `Fix: ${diagnostic.fix}` },
    ],
  };
}
