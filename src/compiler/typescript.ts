import { createRequire } from "node:module";
import type ts from "typescript";

/** The compiler API. It is passed around, never imported, so that a host's copy and ours do not mix. */
export type TypeScript = typeof ts;

/** The package's own TypeScript 6. Loading it is the slowest step of a small build, so put it off until needed. */
export function loadTypeScript(): TypeScript {
  return createRequire(import.meta.filename)("typescript") as TypeScript;
}
