import { readFileSync, statSync } from "node:fs";
import { mayNeedCompiling } from "../../compiler/scan.js";
import { decodeSource } from "../../source/files.js";
import { forwardSlashes, isInstalled, isTypeScript } from "../../source/paths.js";

export const readSource = (path: string): string => decodeSource(readFileSync(path));

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** Installed JavaScript has been built already. The project's own may be a binding with state. */
export const isSource = (path: string): boolean =>
  isTypeScript(path) || (/\.[cm]?jsx?$/.test(path) && !isInstalled(forwardSlashes(path)));

export const needsCompiler = (path: string, text: string): boolean => isSource(path) && mayNeedCompiling(path, text);

const sourceExtensions: Record<string, readonly string[]> = {
  ".js": [".ts", ".tsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};

/** For each extension that an import may have, the files that it may mean. One that exists as written comes first. */
export const extensionAliases = (): Record<string, string[]> =>
  Object.fromEntries(Object.entries(sourceExtensions).map(([written, others]) => [written, [written, ...others]]));

/** The file that TypeScript means by `path` where there is none of that name: `a.ts` for `a.js`, `a` or `a/index`. */
export function sourceFor(path: string): string | undefined {
  if (isFile(path)) return undefined;
  const written = /\.[cm]?jsx?$/.exec(path)?.[0];
  const candidates = written
    ? (sourceExtensions[written] ?? []).map((extension) => path.slice(0, -written.length) + extension)
    : [path, `${path.replace(/[\\/]$/, "")}/index`].flatMap((base) => [`${base}.ts`, `${base}.tsx`, `${base}.js`]);
  return candidates.find(isFile);
}
