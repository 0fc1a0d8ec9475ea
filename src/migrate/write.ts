import type { Diagnostic } from "../source/diagnostic.js";
import { writeFiles, type Change as AnyChange } from "../write/index.js";
import { problem } from "./problems.js";

export interface Change {
  readonly path: string;
  /** Nothing for a new file. */
  readonly before: Buffer | undefined;
  readonly after: Buffer;
}

/** Changes all the files or none. `home` is the tsconfig's folder. A change with no `after` removes its file. */
export function writeChanges(changes: readonly AnyChange[], home: string): Diagnostic[] {
  const failure = writeFiles(changes, { command: "migrate", home });
  if (!failure) return [];
  const outcome = failure.isUndone ? "No file was changed." : "The next run of policybind puts back what was changed.";
  return [problem("writeFailed", failure.path, { reason: failure.error.message, outcome })];
}
