import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Metafile } from "esbuild";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { Files } from "../../source/files.js";
import { absolutePath } from "../../source/paths.js";
import { catalogue } from "../catalogue.js";
import { isFolder, reasonOf, wholeOf } from "../locations.js";

export interface Output {
  readonly path: string;
  readonly contents: Uint8Array;
}

const unwritable = (path: string, reason: string): Diagnostic =>
  createDiagnostic(catalogue.unwritableOutput, wholeOf(path), { reason });

/** Writes every file beside its place before moving any there, so that a failure leaves the previous output whole. */
export function writeOutputs(outputs: readonly Output[], metafile: Metafile): Diagnostic[] {
  const files = new Files();
  const sources = new Set(Object.keys(metafile.inputs).map(absolutePath));
  const refusals = outputs.flatMap(({ path }) => {
    if (!existsSync(path)) return [];
    // Renaming would replace a device such as /dev/null instead of writing to it.
    if (!statSync(path).isFile()) return [unwritable(path, isFolder(path) ? "it is a folder" : "it is not a file")];
    const isSource = /\.(?:[cm]?tsx?|json)$/.test(path) || sources.has(files.realPath(absolutePath(path)));
    return isSource ? [unwritable(path, "it would replace a source file")] : [];
  });
  if (refusals.length > 0) return refusals;

  const draftOf = (path: string): string => `${path}.${process.pid}.tmp`;
  let current = "";
  try {
    for (const { path, contents } of outputs) {
      const isScript = contents[0] === 0x23 && contents[1] === 0x21;
      mkdirSync(dirname((current = path)), { recursive: true });
      writeFileSync(draftOf(path), contents, { mode: isScript ? 0o777 : 0o666 });
    }
    for (const { path } of outputs) renameSync(draftOf((current = path)), path);
    return [];
  } catch (error) {
    for (const draft of outputs.map(({ path }) => draftOf(path))) if (existsSync(draft)) rmSync(draft);
    return [unwritable(current, reasonOf(error))];
  }
}
