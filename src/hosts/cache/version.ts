import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { packageRoot } from "../../source/own-files.js";

let known: string | undefined;

/**
 * Identifies the code that makes and reads cache entries. A version number alone would miss a linked checkout. Hosts
 * with a cache of their own should key on this too.
 */
export function compilerVersion(): string {
  const load = createRequire(import.meta.filename);
  return (known ??= [
    readFileSync(`${packageRoot}/dist/build-id`, "utf8"),
    (load("typescript/package.json") as { version: string }).version,
  ].join());
}
