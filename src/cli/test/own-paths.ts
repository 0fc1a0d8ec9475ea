import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { TransformOptions } from "esbuild";

/** The bundle's own `createRequire`, under a name that no source uses. */
export const createRequireName = "__policybind_createRequire";

/** Options that keep a file's `import.meta`, `__dirname` and the like its own inside the bundle, if it has any. */
export function ownPaths(path: string, text: string): TransformOptions | undefined {
  if (!/\bimport\s*\.\s*meta\b|\b__(?:dir|file)name\b|\brequire\s*\.\s*resolve\b/.test(text)) return undefined;
  const filename = JSON.stringify(resolve(path));
  const folder = JSON.stringify(dirname(resolve(path)));
  const url = JSON.stringify(pathToFileURL(path).href);
  const define = {
    __dirname: folder,
    __filename: filename,
    "import.meta.dirname": folder,
    "import.meta.filename": filename,
    "import.meta.url": url,
    "import.meta": "__policybind_meta",
    "require.resolve": "__policybind_require.resolve",
  };
  const resolver = `(to) => /^\\.{0,2}\\//.test(to) ? new URL(to, ${url}).href : import.meta.resolve(to)`;
  const declarations = [
    /\bimport\s*\.\s*meta\b(?!\.(?:url|dirname|filename)\b)/.test(text) &&
      `var __policybind_meta = { url: ${url}, dirname: ${folder}, filename: ${filename}, resolve: ${resolver} };`,
    /\brequire\s*\.\s*resolve\b/.test(text) && `var __policybind_require = ${createRequireName}(${url});`,
  ];
  // Even a lone transform renames a declaration that shadows another.
  return { define, keepNames: true, banner: declarations.filter(Boolean).join(" ") };
}
