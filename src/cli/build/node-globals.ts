import { resolve } from "node:path";
import type { Bundle } from "../bundle/index.js";
import type { Output } from "./write.js";

// A bundle is one kind of module, but its sources may be of both. Each kind lacks some of the other's globals.

const urlName = "__import_meta_url";

export const nodeDefines = {
  esm: { __dirname: "import.meta.dirname", __filename: "import.meta.filename" },
  cjs: { "import.meta.dirname": "__dirname", "import.meta.filename": "__filename", "import.meta.url": urlName },
};

const preludes = {
  esm: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
  cjs: `const ${urlName}=require("node:url").pathToFileURL(__filename).href;`,
};

const bufferOf = ({ contents }: Output): Buffer => Buffer.from(contents.buffer, contents.byteOffset, contents.length);

/** The bundle's files, with a line that defines `require` or `import.meta.url` in those that need it, and no others. */
export function addNodePreludes({ files, metafile }: Bundle, format: "esm" | "cjs"): Output[] {
  const requiring = Object.entries(metafile.outputs)
    .filter(([, { imports }]) => imports.some(({ kind }) => kind.startsWith("require-")))
    .map(([path]) => resolve(path));
  const needsPrelude = (file: Output): boolean =>
    format === "cjs"
      ? bufferOf(file).includes(urlName)
      : // esbuild's stand-in for a `require` whose argument it cannot know has these words.
        requiring.includes(file.path) || bufferOf(file).includes("Dynamic require of");
  const needy = new Set(files.filter((file) => !/\.(?:map|css)$/.test(file.path) && needsPrelude(file)).map(pathOf));

  return files.map((file) => {
    const { path } = file;
    if (needy.has(path)) {
      const [, shebang = "", code = ""] = /^(#!.*\n)?([^]*)$/.exec(file.text)!;
      const strict = code.startsWith('"use strict";') ? '"use strict";' : "";
      return { path, contents: Buffer.from(`${shebang}${strict}${preludes[format]}\n${code}`) };
    }
    if (!path.endsWith(".map") || !needy.has(path.slice(0, -".map".length))) return file;
    const map = JSON.parse(file.text) as { mappings: string };
    return { path, contents: Buffer.from(JSON.stringify({ ...map, mappings: `;${map.mappings}` })) };
  });
}

const pathOf = ({ path }: Output): string => path;
