import type { ImportedName } from "../../source/imports.js";
import { standsForPolicy } from "./constraints.js";
import type { Context } from "./context.js";
import { resolveExport } from "./names.js";
import { compositionOfDeclared } from "./policies.js";
import { isOrdinary, isUnresolved } from "./provenance.js";
import { followAlias } from "./values.js";

/** Whether what the file at `path` imports neither makes a template as a constraint, nor can take a policy argument. */
export function isOrdinaryImport(context: Context, path: string, { specifier, name }: ImportedName): boolean {
  const target = context.workspace.resolve(specifier, path, context.trail);
  const module = target === undefined ? undefined : context.load(target);
  if (!module) return !isUnresolved(specifier);
  const type = resolveExport(context, module, name, "type");
  const value = followAlias(context, resolveExport(context, module, name, "value"));
  const isPolicy = type?.kind === "declared" && compositionOfDeclared(context, type)?.policies.length;
  return !isPolicy && !standsForPolicy(context, type) && (!value || isOrdinary(context, value));
}
