import { createRequire } from "node:module";
import { createDiagnostic, positionIn } from "../../source/diagnostic.js";
import type { SourceMap } from "../../compiler/index.js";
import { catalogue } from "../catalogue.js";
import { Failure } from "./failure.js";

const load = createRequire(import.meta.filename);

/** Code, with a map back to the user's file. */
export interface Script {
  readonly code: string;
  readonly map: SourceMap;
  /** The files whose types went into the code. A watcher may not know them, since nothing loads them. */
  readonly typeFiles?: readonly string[];
}

/** A user's file, and what the compiler made of it, if anything. */
export interface Source {
  readonly path: string;
  readonly text: string;
  readonly bound: Script | undefined;
}

/** Completes a script that was made from `source`'s bound text, if it has one, and else from its own. */
export function scriptFrom({ path, text, bound }: Source, code: string, json: string): Script {
  const own = JSON.parse(json) as SourceMap;
  const remapping = (): typeof import("@jridgewell/remapping").default => load("@jridgewell/remapping");
  const { mappings, names } = bound ? remapping()([own, bound.map], () => null) : own;
  const map: SourceMap = { version: 3, sources: [path], sourcesContent: [text], names, mappings: mappings as string };
  return { code, map, typeFiles: bound?.typeFiles };
}

export const withInlineMap = ({ code, map }: Script): string =>
  `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString("base64")}\n`;

/** An error in the text that was being stripped. Lines start at 1 and columns at 0. */
export interface StripError {
  readonly reason: string;
  readonly line: number;
  readonly column: number;
}

export function stripFailure({ path, text, bound }: Source, errors: readonly StripError[]): Failure {
  const { TraceMap, originalPositionFor } = load(
    "@jridgewell/trace-mapping",
  ) as typeof import("@jridgewell/trace-mapping");
  const lines = text.split(/(?<=\n)/);
  return new Failure(
    errors.map((error) => {
      const { line, column } = bound ? originalPositionFor(new TraceMap(bound.map), error) : error;
      const start = lines.slice(0, (line ?? 1) - 1).join("").length + (column ?? 0);
      return createDiagnostic(catalogue.cannotStrip, positionIn(path, text, start), { reason: error.reason });
    }),
  );
}
