// Follows exports one import at a time, and tells where the host may go another way than TypeScript does.
import { isBuiltin } from "node:module";
import { importedBy, specifierOf, type ImportedName } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import { extensionOf, folderOf, isRelative, stemOf } from "../../source/paths.js";
import type { Context } from "./context.js";
import { resolveExport } from "./names.js";

/** The import or re-export that `module`'s export `name` comes from, if it is not its own. */
export function nextHop(context: Context, module: Module, name: string): ImportedName | undefined {
  const { ts } = context;
  const [node] = module.exports.get(name) ?? [];
  if (node) {
    const [local] = ts.isExportSpecifier(node)
      ? module.scopes.find((node.propertyName ?? node.name).text, node, "value")
      : [];
    return importedBy(ts, node) ?? (local && importedBy(ts, local));
  }
  const stars = module.stars
    .filter((star) => !star.isTypeOnly)
    .map((star) => ({ specifier: specifierOf(ts, star)!, name }));
  const readable = stars.map((star) => context.moduleOf(star.specifier, module));
  const index = readable.findIndex((target) => target && resolveExport(context, target, name, "value"));
  const unreadable = stars.filter((_, at) => !readable[at]);
  // Of two modules that cannot be read, either might have it.
  return stars[index] ?? (unreadable.length === 1 ? unreadable[0] : undefined);
}

/** Whether a host may run another file in its place: by a `browser` field, an export condition or a platform's suffix. */
export function mayBeReplaced(context: Context, path: string, takesSuffix = true): boolean {
  const { workspace, trail, module } = context;
  const owner = workspace.packageOf(path, trail);
  if (context.isStock(path)) return false;
  if (owner?.replaced.has(stemOf(path))) return true;
  if (owner?.hasConditions && owner.folder !== workspace.packageOf(module.path, trail)?.folder) return true;
  const isVariant = (entry: string): boolean =>
    stemOf(entry).startsWith(`${stemOf(path)}.`) && !/\.(?:test|spec)\.|\.map$/.test(entry);
  const { moduleSuffixes } = workspace.solution.ownerOf(path).parsed.options;
  return !!moduleSuffixes || (takesSuffix && workspace.files.list(folderOf(path), trail).some(isVariant));
}

/** Whether `specifier` may mean something else in `importer`'s package than in another, or on another host. */
export const isRedirected = ({ workspace, trail }: Context, specifier: string, importer: Module): boolean =>
  specifier.startsWith("#") || !!workspace.packageOf(importer.path, trail)?.replaced.has(stemOf(specifier));

/** Whether every host takes this import to the module that TypeScript finds. */
export function isFixedImport(context: Context, specifier: string, importer: Module): boolean {
  if (isRedirected(context, specifier, importer)) return false;
  const path = context.resolve(specifier, importer);
  if (path === undefined) return isBuiltin(specifier);
  const namesFile = isRelative(specifier) && (stemOf(specifier) === stemOf(path) || stemOf(path) === "index");
  return context.isStock(path) || (namesFile && !mayBeReplaced(context, path, !extensionOf(specifier)));
}

/** Whether that holds of each import on the way to a declaration, which must exist. */
export function isFixedRoute(context: Context, { specifier, name }: ImportedName, importer: Module): boolean {
  if (!isFixedImport(context, specifier, importer)) return false;
  const module = context.moduleOf(specifier, importer);
  const next = module && name !== "*" && name !== "=" && nextHop(context, module, name);
  return !next || isFixedRoute(context, next, module);
}
