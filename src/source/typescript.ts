import { createRequire } from "node:module";
import { join } from "node:path";
import type ts from "typescript";
import { packageRoot } from "./own-files.js";

/** The compiler API. It is passed around, never imported, so that a host's copy and ours do not mix. */
export type TypeScript = typeof ts;

const load = (specifier: string): TypeScript => createRequire(import.meta.filename)(specifier) as TypeScript;

/** The package's own TypeScript 6. It is slow to load, so put that off until needed. */
export const loadTypeScript = (): TypeScript => load("typescript");

/**
 * A part of the same, which loads in a fifth of the time. It has only the names that the compiler and the cache write
 * after `ts.`: see scripts/bundle-parser.js.
 */
export const parserFile: string = join(packageRoot, "dist/typescript-parser.cjs");

export const loadParser = (): TypeScript => load(parserFile);
