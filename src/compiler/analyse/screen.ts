import { decidingImports, type NamedImport } from "../scan.js";
import type { Context } from "./context.js";
import { resolveExport } from "./names.js";
import { compositionOfDeclared } from "./policies.js";

/** Whether what the file at `path` imports is a policy, or has one in it. */
export function importsPolicy(context: Context, path: string, { specifier, name }: NamedImport): boolean {
  const target = context.workspace.resolve(specifier, path, context.trail);
  const module = target === undefined ? undefined : context.load(target);
  const entity = module && resolveExport(context, module, name, "type");
  return entity?.kind === "declared" && (compositionOfDeclared(context, entity)?.policies.length ?? 0) > 0;
}

/** The text scan, sharpened by a look at other modules: `<E extends Entity>` costs a parse of `Entity`'s file alone. */
export function needsAnalysis(context: Context, path: string, text: string): boolean {
  return decidingImports(text)?.some((one) => importsPolicy(context, path, one)) ?? true;
}
