import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { packageRoot } from "../../source/own-files.js";
import { hashOf } from "./store.js";

let known: string | undefined;

const versionIn = (manifest: string): string =>
  (JSON.parse(readFileSync(manifest, "utf8")) as { version: string }).version;

/**
 * Identifies the code that makes and reads cache entries. A version number alone would miss a linked checkout and a
 * patched install. Hosts with a cache of their own should key on this too.
 */
export function compilerVersion(): string {
  if (known !== undefined) return known;
  // The ESM build is made from the same source, so the two share their entries.
  const built = join(packageRoot, "dist/cjs/src");
  const cache = readdirSync(join(built, "hosts/cache")).filter((file) => file.endsWith(".js"));
  const code = ["compiler/index.js", ...cache.sort().map((file) => `hosts/cache/${file}`)].map((file) =>
    readFileSync(join(built, file)),
  );
  const typescript = createRequire(import.meta.filename).resolve("typescript/package.json");
  return (known = [
    versionIn(join(packageRoot, "package.json")),
    versionIn(typescript),
    hashOf(Buffer.concat(code)),
  ].join());
}
