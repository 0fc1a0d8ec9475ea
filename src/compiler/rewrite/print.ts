import { createRequire } from "node:module";
import type { SourceMapSegment } from "@jridgewell/sourcemap-codec";

/** Output text: a range of the source, or new text that stands for the source at `origin`, if anywhere. */
export type Piece =
  { readonly start: number; readonly end: number } | { readonly text: string; readonly origin?: number };

export interface SourceMap {
  readonly version: 3;
  readonly sources: string[];
  readonly sourcesContent: string[];
  readonly names: string[];
  readonly mappings: string;
}

export interface Printed {
  readonly code: string;
  /** Made when first read, since many builds want none. */
  readonly map: SourceMap;
  /** With the source, these give the other two. */
  readonly pieces: readonly Piece[];
}

type Codec = typeof import("@jridgewell/sourcemap-codec");
let codec: Codec | undefined;

const lineBreaks = /\r\n|[\r\n\u2028\u2029]/g;
const tokens = /[\w$\u0080-\u2027\u202a-\uffff]+|\S/g;

const textOf = (piece: Piece, source: string): string =>
  "text" in piece ? piece.text : source.slice(piece.start, piece.end);

/** `mappings` are those of an earlier print of the same. */
export function print(pieces: readonly Piece[], name: string, source: string, mappings?: string): Printed {
  const code = pieces.map((piece) => textOf(piece, source)).join("");
  return {
    code,
    pieces,
    get map(): SourceMap {
      mappings ??= mapTokens(pieces, source, code);
      return { version: 3, sources: [name], sourcesContent: [source], names: [], mappings };
    },
  };
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  while (lineBreaks.test(text)) starts.push(lineBreaks.lastIndex);
  return [...starts, Infinity];
}

function mapTokens(pieces: readonly Piece[], source: string, code: string): string {
  const [sourceStarts, codeStarts] = [lineStartsOf(source), lineStartsOf(code)];
  const lines = codeStarts.slice(1).map((): SourceMapSegment[] => []);
  let [sourceLine, line, offset] = [0, 0, 0];
  for (const piece of pieces) {
    const text = textOf(piece, source);
    for (let token; (token = tokens.exec(text));) {
      const original = "text" in piece ? piece.origin : piece.start + token.index;
      while (codeStarts[line + 1]! <= offset + token.index) line++;
      const column = offset + token.index - codeStarts[line]!;
      if (original === undefined) lines[line]!.push([column]);
      else {
        while (sourceStarts[sourceLine]! > original) sourceLine--;
        while (sourceStarts[sourceLine + 1]! <= original) sourceLine++;
        lines[line]!.push([column, 0, sourceLine, original - sourceStarts[sourceLine]!]);
      }
    }
    offset += text.length;
  }
  return (codec ??= createRequire(import.meta.filename)("@jridgewell/sourcemap-codec") as Codec).encode(lines);
}
