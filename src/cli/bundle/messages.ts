import { createRequire } from "node:module";
import type { Location, Message } from "esbuild";
import { createDiagnostic, positionIn, type Diagnostic, type Position } from "../../source/diagnostic.js";
import { absolutePath } from "../../source/paths.js";
import { catalogue } from "../catalogue.js";
import { textOf, wholeOf } from "../locations.js";

/** The source map of what esbuild was given for a file, if that was not the file's own text. */
export type MapOf = (path: string) => string | object | undefined;

function positionOf({ file, line, column, length, lineText }: Location, mapOf: MapOf): Position {
  const path = absolutePath(file);
  // esbuild counts bytes.
  const bytes = Buffer.from(lineText);
  let place = { line, column: bytes.toString("utf8", 0, column).replace(/^\uFEFF/, "").length };
  const map = mapOf(path);
  if (map) {
    const { TraceMap, originalPositionFor } = createRequire(import.meta.filename)(
      "@jridgewell/trace-mapping",
    ) as typeof import("@jridgewell/trace-mapping");
    const original = originalPositionFor(new TraceMap(map as string), place);
    if (original.line === null) return wholeOf(path);
    place = original;
  }
  const text = textOf(path);
  const lineBreak = [...text.matchAll(/\r\n|[\r\n\u2028\u2029]/g)][place.line - 2];
  const start = (lineBreak ? lineBreak.index + lineBreak[0].length : 0) + place.column;
  return positionIn(path, text, start, start + bytes.toString("utf8", column, column + length).length);
}

function adviceFor({ text, notes, location }: Message): string {
  // esbuild's own advice for this names options of its API.
  if (text.startsWith("Could not resolve")) {
    return notes.some((note) => note.text.includes("built into node"))
      ? "This module exists only in Node. Build with --platform node, or select a binding that works in a browser."
      : "Correct the path, or install the package. `policybind build --external NAME` leaves one out of the bundle.";
  }
  if (location?.suggestion) return `Write '${location.suggestion}' here.`;
  const advice = notes.filter((note) => !note.location).map((note) => note.text);
  return advice.join(" ") || "Correct the source.";
}

/** One of esbuild's messages as a diagnostic, placed in the user's own text. */
export function fromEsbuild(message: Message, isError: boolean, mapOf: MapOf, fallback: string): Diagnostic {
  const { text, location, notes } = message;
  return createDiagnostic(
    isError ? catalogue.bundlerError : catalogue.bundlerWarning,
    location ? positionOf(location, mapOf) : wholeOf(fallback),
    { text, advice: adviceFor(message) },
    notes.flatMap((note) => (note.location ? [{ ...positionOf(note.location, mapOf), message: note.text }] : [])),
  );
}

/** The messages of a failed build or transform. Any other error is thrown on. */
export function failureOf(error: unknown): { errors: Message[]; warnings: Message[] } {
  if (error instanceof Error && "errors" in error && "warnings" in error) return error as never;
  // esbuild refuses a target before it builds, with a plain error.
  if (!(error instanceof Error) || !error.message.includes("--target=")) throw error;
  const notes = [
    { text: "Write a year or an engine with its version, such as es2020, node20 or chrome100.", location: null },
  ];
  return {
    errors: [{ id: "", pluginName: "", text: error.message, location: null, notes, detail: undefined }],
    warnings: [],
  };
}
