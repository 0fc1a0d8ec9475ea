import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { decode } from "@jridgewell/sourcemap-codec";
import { decodeSource, memo } from "../../../source/files.js";

export interface Source {
  readonly url: string;
  readonly text: string;
  /** 1 after a byte-order mark, which c8 counts and source maps do not. */
  readonly shift: number;
  readonly lineStarts: readonly number[];
  /** The offsets of its mapped tokens, in order. */
  readonly tokens: number[];
}

interface Token {
  readonly generated: number;
  readonly source: Source;
  readonly original: number;
}

export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  /** It all stands for one point of the source, as code that a compiler added does. */
  readonly isPoint: boolean;
}

const lineStartsOf = (text: string): number[] => [
  0,
  ...[...text.matchAll(/\r\n|[\r\n\u2028\u2029]/g)].map((match) => match.index + match[0].length),
];

/** The index of the first item that is not before the place sought. */
function firstFrom<T>(items: readonly T[], isBefore: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function readSource(url: URL): Source | undefined {
  try {
    const path = fileURLToPath(url);
    const bytes = readFileSync(path);
    const text = decodeSource(bytes);
    const shift = bytes[0] === 0xef ? 1 : 0;
    return { url: pathToFileURL(path).href, text, shift, lineStarts: lineStartsOf(text), tokens: [] };
  } catch {
    // The bundle's entry, and its stand-ins for packages, are not files.
    return undefined;
  }
}

/** Says where in the sources a stretch of the bundle came from. */
export class Origins {
  readonly sources: readonly Source[];
  readonly #tokens: Token[] = [];

  constructor(
    bundleUrl: string,
    private readonly code: string,
    map: { readonly sources: readonly string[]; readonly mappings: string },
  ) {
    const sources = new Map<number, Source | undefined>();
    const lineStarts = lineStartsOf(code);
    for (const [line, segments] of decode(map.mappings).entries()) {
      for (const [column, index, sourceLine, sourceColumn] of segments) {
        if (index === undefined) continue;
        const generated = lineStarts[line]! + column;
        // esbuild repeats the last mapping at the start of a line, where there is only indentation.
        if (/\s/.test(code[generated] ?? " ")) continue;
        const source = memo(sources, index, () => readSource(new URL(map.sources[index]!, bundleUrl)));
        const lineStart = source?.lineStarts[sourceLine!];
        if (!source || lineStart === undefined) continue;
        source.tokens.push(lineStart + sourceColumn!);
        this.#tokens.push({ generated, source, original: lineStart + sourceColumn! });
      }
    }
    this.sources = [...sources.values()].filter((source) => source !== undefined);
    for (const { tokens } of this.sources) tokens.sort((a, b) => a - b);
  }

  /** Nothing if the stretch has no origin, or spans several files. */
  spanOf(from: number, to: number): Span | undefined {
    const at = (offset: number): number => firstFrom(this.#tokens, ({ generated }) => generated < offset);
    const inside = this.#tokens.slice(at(from), at(to));
    const source = inside[0]?.source;
    if (!source || inside.at(-1)!.source !== source) return undefined;
    const first = inside.reduce((a, b) => (b.original < a.original ? b : a));
    const last = inside.reduce((a, b) => (b.original > a.original ? b : a));

    let start = first.original;
    // c8 takes a line as missed only if the range has its indentation too.
    while (start > 0 && /[ \t]/.test(source.text[start - 1]!)) start--;
    const startsLine = start === 0 || /[\r\n]/.test(source.text[start - 1]!);
    return {
      source,
      start: startsLine && /\s/.test(this.code[from]!) ? start : first.original,
      end: this.#endOf(last, to),
      isPoint: first.original === last.original,
    };
  }

  /** A map has only the starts of tokens. The last one runs up to the next, or to the end of its line. */
  #endOf({ source: { text, tokens }, original, generated }: Token, to: number): number {
    const next = tokens[firstFrom(tokens, (offset) => offset <= original)] ?? text.length;
    const rest = text.slice(original, next);
    const isMultiLine = !rest.startsWith("}") && this.code.slice(generated, to).trimEnd().includes("\n");
    return original + (isMultiLine ? rest : /^.*/.exec(rest)![0]).trimEnd().length;
  }
}
