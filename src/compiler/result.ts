import type { Diagnostic } from "../source/diagnostic.js";
import type { Dependencies } from "../source/files.js";
import type { BindingUse } from "./rewrite/output.js";
import type { Printed } from "./rewrite/print.js";

export interface CompiledFile {
  /** The same language as the input, with policies bound. Nothing if the file stays as it is, or has errors. */
  readonly output: Printed | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** Besides these, the result depends only on the file's text and the configuration. */
  readonly dependencies: Dependencies;
  readonly bindings: readonly BindingUse[];
}

export const untouched: CompiledFile = {
  output: undefined,
  diagnostics: [],
  dependencies: { files: [], missing: [], folders: [] },
  bindings: [],
};

/** What a module says of one export. It holds for every file of one kind, folder and project that imports it. */
export interface Summary {
  readonly isOrdinary: boolean;
  readonly dependencies: Dependencies;
}
