import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createDiagnostic, positionIn, type Diagnostic } from "../source/diagnostic.js";
import { catalogue } from "./catalogue.js";
import type { FileChange } from "./draft.js";

/** Writes all the changes or, giving the reason, none. Files are written in place, so links and permissions stay. */
export function writeChanges(changes: readonly FileChange[]): Diagnostic | undefined {
  const undo: (() => void)[] = [];
  for (const { path, oldText, newBytes } of changes) {
    try {
      const before = oldText === undefined ? undefined : readFileSync(path);
      undo.push(() => (before ? writeFileSync(path, before) : rmSync(path, { force: true })));
      writeFileSync(path, newBytes);
    } catch (error) {
      for (const step of undo.toReversed()) {
        try {
          step();
        } catch {
          // The file that refused the change refuses its undoing too.
        }
      }
      return createDiagnostic(catalogue.unwritableFile, positionIn(path, "", 0), { reason: (error as Error).message });
    }
  }
  return undefined;
}
