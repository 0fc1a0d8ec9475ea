import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { createDiagnostic, positionIn, type Diagnostic } from "../source/diagnostic.js";
import { writeFiles } from "../write/index.js";
import { catalogue } from "./catalogue.js";
import type { FileChange } from "./draft.js";

/** Writes all the changes or, giving the reason, none. */
export function writeChanges(changes: readonly FileChange[]): Diagnostic | undefined {
  const files = changes.map(({ path, oldText, newBytes }) => ({
    path,
    before: oldText !== undefined && existsSync(path) ? readFileSync(path) : undefined,
    after: newBytes,
  }));
  // The outermost, since the next run looks from its project upwards.
  const [home = "."] = changes.map(({ path }) => dirname(path)).sort((a, b) => a.length - b.length);
  const failure = writeFiles(files, { command: "init", home });
  if (!failure) return undefined;
  return createDiagnostic(catalogue.unwritableFile, positionIn(failure.path, "", 0), { reason: failure.error.message });
}
