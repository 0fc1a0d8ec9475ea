import { decidingImports } from "../scan.js";
import type { Context } from "./context.js";
import { resolveExport } from "./names.js";
import { compositionOfDeclared } from "./policies.js";

/** The text scan, sharpened by a look at other modules: `<E extends Entity>` costs a parse of `Entity`'s file alone. */
export function needsAnalysis(context: Context, path: string, text: string): boolean {
  const deciding = decidingImports(text);
  if (!deciding) return true;
  return deciding.some(({ specifier, name }) => {
    const target = context.workspace.resolve(specifier, path, context.trail);
    const module = target === undefined ? undefined : context.load(target);
    const entity = module && resolveExport(context, module, name, "type");
    return entity?.kind === "declared" && (compositionOfDeclared(context, entity)?.policies.length ?? 0) > 0;
  });
}
