import { isBuiltin } from "node:module";
import { posix } from "node:path";
import type { Context } from "../analyse/context.js";
import { isFixedImport, isRedirected } from "../analyse/hops.js";
import { specifierOf } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import {
  emittedExtension,
  extensionOf,
  folderOf,
  isDeclarationFile,
  isInstalled,
  isRelative,
  joinPath,
  nameOf,
  relativePath,
  stemOf,
  withoutExtension,
} from "../../source/paths.js";

function ownSpecifiers({ ts, module }: Context): string[] {
  return module.source.statements.flatMap((statement) => specifierOf(ts, statement) ?? []);
}

/** Whether one build compiles both that file and this one, so that a relative path between them holds in the output. */
function isNeighbour({ workspace, trail, module }: Context, path: string): boolean {
  const samePackage = workspace.packageOf(path, trail)?.folder === workspace.packageOf(module.path, trail)?.folder;
  return samePackage && !isDeclarationFile(path) && !workspace.isBuiltElsewhere(path);
}

/** A relative specifier for `path`, spelt as this file spells its own. */
function relativeSpecifier(context: Context, path: string): string {
  const { workspace, module } = context;
  const { options } = workspace.solution.ownerOf(module.path).parsed;
  const samples = ownSpecifiers(context).filter(
    (one) => isRelative(one) && (extensionOf(one) || !/\.\w+$/.test(nameOf(one))),
  );
  // Some bundlers take no `.js` for a `.ts` file, and then the file's aliases, such as `@/a/b`, have none either.
  const isBundled = !workspace.program && options.moduleResolution === context.ts.ModuleResolutionKind.Bundler;
  const isAlias = (one: string): boolean => {
    const found = isBundled && context.resolve(one, module);
    return !!found && isNeighbour(context, found);
  };
  const sample = samples.find(extensionOf) ?? samples[0] ?? ownSpecifiers(context).find(isAlias);
  const style = sample === undefined ? (options.allowImportingTsExtensions ? ".ts" : ".js") : extensionOf(sample);
  const base = relativePath(folderOf(module.path), withoutExtension(path));
  const extension = extensionOf(path);
  if (style.includes("ts") && !isDeclarationFile(path)) return base + extension;
  // Node needs the extension in an ES module, even if the type-only imports that we see do without.
  const needsExtension =
    /^\.(?:d\.)?[cm]/.test(extension) ||
    (workspace.program &&
      !workspace.isCommonJs(module.path, context.trail) &&
      options.module! >= context.ts.ModuleKind.Node16 &&
      options.module! <= context.ts.ModuleKind.NodeNext);
  if (style === "" && !needsExtension) return base;
  return (
    base +
    (extension.endsWith("x") && (extension === ".jsx" || options.jsx === context.ts.JsxEmit.Preserve)
      ? ".jsx"
      : emittedExtension(path))
  );
}

/** A specifier with which this file can import `target`. */
export function specifierFor(context: Context, { path }: Module): string | undefined {
  return context.memo("specifier", path, () => {
    if (isNeighbour(context, path)) return relativeSpecifier(context, path);
    const { workspace, trail, module } = context;
    const owner = workspace.packageOf(path, trail);
    const name = stemOf(path);
    const folder = nameOf(folderOf(path));
    const inPackage = owner?.name
      ? [
          `${folder}/${name}`,
          name,
          `${withoutExtension(relativePath(owner.folder, path)).slice(2)}${emittedExtension(path)}`,
        ]
      : [];
    const own = ownSpecifiers(context);
    const candidates = [
      ...inPackage.map((subpath) => `${owner!.name}/${subpath}`),
      ...own,
      ...own
        .filter((one) => !isBuiltin(one))
        .flatMap((one) => [`${one}/${name}`, `${posix.dirname(one)}/${name}${extensionOf(one)}`]),
      ...(owner?.name ? [owner.name] : []),
    ];
    const leadsThere = (specifier: string): boolean => {
      const found = context.resolve(specifier, module);
      if (found === undefined || found === path) return found === path;
      // A package may give this file the CommonJS twin of an ES module.
      const isTwin = isDeclarationFile(found) && stemOf(found) === name && nameOf(folderOf(found)) === folder;
      return isTwin && workspace.packageOf(found, trail)?.name === owner?.name;
    };
    return candidates.find(leadsThere) ?? (isInstalled(path) ? undefined : relativeSpecifier(context, path));
  });
}

/** `specifier`, as `importer` wrote it, for use in this file. Nothing if it might not mean the same here. */
export function borrowSpecifier(context: Context, specifier: string, importer: Module): string | undefined {
  const { workspace, trail, module } = context;
  if (isRedirected(context, specifier, importer)) return undefined;
  if (isBuiltin(specifier) || importer === module) return specifier;
  if (workspace.isCommonJs(importer.path, trail) !== workspace.isCommonJs(module.path, trail)) return undefined;
  const isNear = isNeighbour(context, importer.path);
  if (isRelative(specifier)) {
    return isNear && isFixedImport(context, specifier, importer)
      ? relativePath(folderOf(module.path), joinPath(folderOf(importer.path), specifier))
      : undefined;
  }
  const found = context.resolve(specifier, importer);
  return (isNear || found !== undefined) && found === context.resolve(specifier, module) ? specifier : undefined;
}
