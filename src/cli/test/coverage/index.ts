import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { textOf } from "../../locations.js";
import type { TestBundle } from "../bundle.js";
import { Origins, type Source, type Span } from "./origins.js";

interface ProcessCoverage {
  result: Profiler.ScriptCoverage[];
  "source-map-cache"?: Record<string, unknown>;
}

/**
 * Moves V8's coverage files from `from` to `to`, rewritten as if each source had run as a script of its own. c8 picks
 * scripts by path before it reads their maps, so given the bundle its `--include`, `--exclude` and `--all` would all miss.
 */
export function handOverCoverage({ code, map }: TestBundle, script: string, from: string, to: string): void {
  if (!existsSync(from)) return;
  const url = pathToFileURL(script).href;
  const origins = new Origins(url, code, JSON.parse(map) as { sources: string[]; mappings: string });
  const stage = new URL(".", url).href;

  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from)) {
    let coverage: ProcessCoverage;
    try {
      coverage = JSON.parse(textOf(join(from, name))) as ProcessCoverage;
    } catch {
      // A process that a test killed may have written half a file. c8 passes over those too.
      continue;
    }
    coverage.result = coverage.result.flatMap((one) =>
      one.url === url ? split(one, origins) : one.url.startsWith(stage) ? [] : [one],
    );
    delete coverage["source-map-cache"]?.[url];
    writeFileSync(join(to, name), JSON.stringify(coverage));
  }
}

const rangeOf = ({ source, start, end }: Span, count: number): Profiler.CoverageRange => ({
  startOffset: start + source.shift,
  endOffset: end + source.shift,
  count,
});

function split({ scriptId, functions }: Profiler.ScriptCoverage, origins: Origins): Profiler.ScriptCoverage[] {
  const scripts = new Map<Source, Map<string, Profiler.FunctionCoverage>>();
  const unloaded = new Set<Source>();
  for (const source of origins.sources) {
    const whole = rangeOf({ source, start: -source.shift, end: source.text.length, isPoint: false }, 1);
    scripts.set(source, new Map([["", { functionName: "", isBlockCoverage: true, ranges: [whole] }]]));
  }

  // V8 lists a function before those inside it.
  for (const { functionName, isBlockCoverage, ranges } of functions.slice(1)) {
    const [{ startOffset, endOffset, count }, ...blocks] = ranges as [Profiler.CoverageRange];
    const span = origins.spanOf(startOffset, endOffset);
    if (!span) continue;
    const own = scripts.get(span.source)!;
    const inner = (blocks as Profiler.CoverageRange[]).flatMap((block) => {
      const place = origins.spanOf(block.startOffset, block.endOffset);
      return place ? [rangeOf({ ...place, end: Math.min(place.end, span.end) }, block.count)] : [];
    });
    if (isModuleBody(functionName)) {
      if (count === 0) unloaded.add(span.source);
      own.get("")!.ranges.push(...inner);
    } else if (!span.isPoint) {
      // A template's factory then has the same span as its body, which takes its place.
      const body = withoutModifiers(span);
      own.set(`${body.start} ${body.end}`, {
        functionName: writtenName(body) ?? functionName,
        isBlockCoverage,
        ranges: [rangeOf(body, count), ...inner],
      });
    }
  }
  return [...scripts]
    .filter(([source]) => !unloaded.has(source))
    .map(([{ url }, own]) => ({ scriptId, url, functions: [...own.values()] }));
}

function withoutModifiers(span: Span): Span {
  const modifiers = /(?:(?:export|default|static|public|protected|private|override)\s+)*/y;
  modifiers.lastIndex = span.start;
  return { ...span, start: span.start + modifiers.exec(span.source.text)![0].length };
}

/** c8 counts only functions that have names, and V8 sees none for those that the build has wrapped in a call. */
function writtenName({ source: { text }, start }: Span): string | undefined {
  const declared = /^(?:async\s+)?function[\s*]+([\p{ID_Continue}$]+)/u.exec(text.slice(start, start + 200));
  const before = text.slice(Math.max(0, start - 200), start);
  const assigned = /\b(?:const|let|var)\s+([\p{ID_Continue}$]+)\s*:[^;\n]*=\s*$|([\p{ID_Continue}$]+)\s*[=:]\s*$/u.exec(
    before,
  );
  return declared?.[1] ?? assigned?.[1] ?? assigned?.[2];
}

/** esbuild puts each module's top-level code in a method that it names after the file. */
const isModuleBody = (functionName: string): boolean => /\.(?:[cm]?[jt]sx?|json)$/.test(functionName);
