import { existsSync } from "node:fs";
import { join } from "node:path";
import { foldersUpFrom } from "./find-up.js";

/** Where policybind is installed. The build merges modules, so none can tell its place from its own path. */
export const packageRoot: string = [...foldersUpFrom(import.meta.dirname)].find((folder) =>
  existsSync(join(folder, "dist/typescript-parser.cjs")),
)!;

/** The built form of a module under src/, for what must be loaded by its path. The build looks for these calls. */
export const builtFile = (module: string, format: "esm" | "cjs"): string =>
  join(packageRoot, "dist", format, "src", `${module}.js`);
