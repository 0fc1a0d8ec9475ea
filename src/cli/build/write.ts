import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { Metafile } from "esbuild";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { Files } from "../../source/files.js";
import { absolutePath } from "../../source/paths.js";
import { writeFiles, type Change } from "../../write/index.js";
import { recover } from "../../write/recover.js";
import { catalogue } from "../catalogue.js";
import { isFolder, reasonOf, wholeOf } from "../locations.js";
import { printDiagnostics } from "../report.js";

export interface Output {
  readonly path: string;
  readonly contents: Uint8Array;
}

const unwritable = (path: string, reason: string): Diagnostic =>
  createDiagnostic(catalogue.unwritableOutput, wholeOf(path), { reason });

/** A failure leaves the previous output whole. */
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

  const [home = "."] = outputs.map(({ path }) => dirname(path)).sort((a, b) => a.length - b.length);
  printDiagnostics(recover(home));
  const changes = outputs.map(({ path, contents }): Change => {
    const isScript = contents[0] === 0x23 && contents[1] === 0x21;
    return { path, before: "anything", after: contents, mode: isScript ? 0o777 : 0o666 };
  });
  const failure = writeFiles(changes, { command: "build", home });
  return failure ? [unwritable(failure.path, reasonOf(failure.error))] : [];
}
