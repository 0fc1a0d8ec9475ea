// Node 20 has no hook round `import()`, so a module's top level runs in the importer's scope. There the stack tells.
import { sealedScope, type Scope } from "../runtime/scope.js";
import { callingFiles } from "./callers.js";

const importing = new WeakSet<Scope>();
let hasImported = false;

/** Hears of each variable that is read. Node's loader reads this one for every module that it is about to load. */
export function noteVariable(name: PropertyKey): void {
  const scope = name === "WATCH_REPORT_DEPENDENCIES" ? sealedScope() : undefined;
  if (!scope) return;
  importing.add(scope);
  hasImported = true;
}

/** Whether the running code is the top level of a module that was imported in `scope`. */
export const isEvaluating = (scope: Scope): boolean =>
  hasImported && importing.has(scope) && callingFiles(60, false).includes("node:internal/modules/esm/module_job");
