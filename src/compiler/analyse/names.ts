import type ts from "typescript";
import { memo, Trail } from "../../source/files.js";
import { importedBy, specifierOf, type ImportedName } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import type { Meaning } from "../../source/scopes.js";
import { splitPath, unwrap } from "../../source/syntax.js";
import type { Context } from "./context.js";

interface Route {
  /** It was reached through a type-only import or export, so its name has no value at run time. */
  readonly typeOnly?: boolean;
  /** The nearest export that does give its value. */
  readonly exportedAs?: { readonly module: Module; readonly name: string };
}

export interface Declared extends Route {
  readonly kind: "declared";
  readonly module: Module;
  readonly nodes: readonly ts.Node[];
  /** It was reached through a local that names it. Inside a template, that local has inherited already. */
  readonly isHeld?: boolean;
}

/** What a name refers to, once imports and re-exports have been followed. */
export type Entity =
  | Declared
  | (Route & { readonly kind: "module"; readonly module: Module })
  /** From a built-in module, or one that cannot be read. `name` is as in `Imported`. */
  | (Route & { readonly kind: "external"; readonly specifier: string; readonly name: string });

type Path = readonly ts.Node[];

const withRoute = (entity: Entity | undefined, typeOnly: boolean): Entity | undefined =>
  entity && typeOnly ? { ...entity, typeOnly } : entity;

/** What `specifier`'s export `name` is. */
export function resolveImport(
  context: Context,
  importer: Module,
  { specifier, name }: ImportedName,
  meaning: Meaning,
  path: Path = [],
): Entity | undefined {
  const module = context.moduleOf(specifier, importer);
  if (!module) return { kind: "external", specifier, name };
  if (name === "=" && module.exports.has("export=")) return resolveExport(context, module, "export=", meaning, path);
  return name === "*" || name === "="
    ? { kind: "module", module }
    : resolveExport(context, module, name, meaning, path);
}

export function resolveExport(
  context: Context,
  module: Module,
  name: string,
  meaning: Meaning,
  path: Path = [],
): Entity | undefined {
  const nodes = module.exports.get(name) ?? (name === "default" ? module.exports.get("export=") : undefined);
  const entity = nodes
    ? resolveDeclarations(
        context,
        module,
        nodes.filter((node) => module.scopes.means(node, meaning)),
        meaning,
        path,
      )
    : resolveStars(context, module, name, meaning, path);
  return entity && !entity.typeOnly ? { ...entity, exportedAs: { module, name } } : entity;
}

function resolveStars(
  context: Context,
  module: Module,
  name: string,
  meaning: Meaning,
  path: Path,
): Entity | undefined {
  if (name === "default" || module.stars.length === 0) return undefined;
  // Barrels may export each other, so one search looks into each only once.
  const searched = context.memo("star search", `${meaning} ${name}`, () => new Set<Module>());
  if (searched.has(module)) return undefined;
  const isOutermost = searched.size === 0;
  searched.add(module);
  const entity = searchStars(context, module, name, meaning, path);
  if (isOutermost) searched.clear();
  return entity;
}

function searchStars(context: Context, module: Module, name: string, meaning: Meaning, path: Path): Entity | undefined {
  const likely = starIndex(context, module).get(name) ?? [];
  let external: Entity | undefined;
  // A name from two stars is an error in TypeScript, so a hit need not depend on the other stars.
  for (const stars of [likely, module.stars]) {
    for (const star of stars) {
      const imported = { specifier: specifierOf(context.ts, star) ?? "", name };
      const entity = withRoute(resolveImport(context, module, imported, meaning, path), star.isTypeOnly);
      if (entity?.kind === "external") external ??= entity;
      else if (entity) return entity;
    }
  }
  return external;
}

/** Which stars may lead to each name. It keeps a wide barrel from being searched once for every name. */
function starIndex({ ts, workspace }: Context, barrel: Module): Map<string, ts.ExportDeclaration[]> {
  return memo(workspace.starIndexes, barrel, () => {
    const index = new Map<string, ts.ExportDeclaration[]>();
    const unrecorded = new Trail();
    const seen = new Set([barrel.path]);
    for (const first of barrel.stars.length > 8 ? barrel.stars : []) {
      const pending: [Module, ts.ExportDeclaration][] = [[barrel, first]];
      for (const [importer, star] of pending) {
        const path = workspace.resolve(specifierOf(ts, star) ?? "", importer.path, unrecorded);
        if (!path || seen.has(path)) continue;
        seen.add(path);
        const module = workspace.load(path, unrecorded);
        if (!module) continue;
        for (const name of module.exports.keys()) memo(index, name, () => []).push(first);
        for (const next of module.stars) pending.push([module, next]);
      }
    }
    return index;
  });
}

export function resolveDeclarations(
  context: Context,
  module: Module,
  nodes: readonly ts.Node[],
  meaning: Meaning,
  path: Path = [],
): Entity | undefined {
  const { ts } = context;
  const [first] = nodes;
  if (!first) return undefined;
  if (path.includes(first)) {
    const name = (first as ts.NamedDeclaration).name ?? first;
    return context.report("circular", name, { name: name.getText() });
  }
  const longer = [...path, first];
  const imported = importedBy(ts, first);
  if (imported) return withRoute(resolveImport(context, module, imported, meaning, longer), imported.typeOnly);
  if (ts.isExportSpecifier(first)) {
    const local = module.scopes.find((first.propertyName ?? first.name).text, first, meaning);
    return withRoute(
      resolveDeclarations(context, module, local, meaning, longer),
      ts.isTypeOnlyExportDeclaration(first),
    );
  }
  if (ts.isImportEqualsDeclaration(first) && ts.isEntityName(first.moduleReference)) {
    return resolveName(context, module, first.moduleReference, meaning, longer);
  }
  if (ts.isExportAssignment(first) && ts.isIdentifier(unwrap(ts, first.expression))) {
    const named = resolveName(context, module, first.expression, meaning, longer);
    if (named || meaning === "type") return named;
  }
  return { kind: "declared", module, nodes };
}

/** The export `name` of a module or of a `namespace`. */
export function resolveQualified(
  context: Context,
  owner: Entity,
  name: string,
  meaning: Meaning,
  path: Path = [],
): Entity | undefined {
  const { ts } = context;
  let entity: Entity | undefined;
  if (owner.kind === "external") return owner.name === "*" || owner.name === "=" ? { ...owner, name } : undefined;
  if (owner.kind === "module") entity = resolveExport(context, owner.module, name, meaning, path);
  else {
    const bodies = owner.nodes.filter(ts.isModuleDeclaration).flatMap(({ body }) => body ?? []);
    const nodes = bodies.flatMap((body) =>
      owner.module.scopes.find(name, body, meaning).filter((node) => node.pos >= body.pos && node.end <= body.end),
    );
    entity = resolveDeclarations(context, owner.module, nodes, meaning, path);
  }
  return withRoute(entity, owner.typeOnly ?? false);
}

/** What `a` or `a.b.c` refers to, where all but the last name are modules or namespaces. Nothing for a global. */
export function resolveName(
  context: Context,
  module: Module,
  name: ts.Expression | ts.EntityName,
  meaning: Meaning,
  path: Path = [],
): Entity | undefined {
  const { root, path: names } = splitPath(context.ts, name);
  if (!context.ts.isIdentifier(root)) return undefined;
  const meaningAt = (index: number): Meaning => (index === names.length ? meaning : "value");
  let entity = resolveDeclarations(
    context,
    module,
    module.scopes.find(root.text, root, meaningAt(0)),
    meaningAt(0),
    path,
  );
  for (const [index, next] of names.entries())
    entity &&= resolveQualified(context, entity, next, meaningAt(index + 1), path);
  return entity;
}

/** What `import("a").b.c` refers to. */
export function resolveImportType(context: Context, module: Module, type: ts.ImportTypeNode): Entity | undefined {
  const { ts } = context;
  if (!ts.isLiteralTypeNode(type.argument) || !ts.isStringLiteral(type.argument.literal)) return undefined;
  let entity = resolveImport(context, module, { specifier: type.argument.literal.text, name: "*" }, "value");
  if (type.qualifier && !type.isTypeOf) {
    const { root, path } = splitPath(ts, type.qualifier);
    for (const name of [root.getText(), ...path]) entity &&= resolveQualified(context, entity, name, "type");
  }
  return withRoute(entity, true);
}

/** The declaration that a type names, and the type arguments that it is given. */
export function resolveType(context: Context, module: Module, type: ts.Node): Entity | undefined {
  const { ts } = context;
  if (ts.isTypeReferenceNode(type)) return resolveName(context, module, type.typeName, "type");
  if (ts.isExpressionWithTypeArguments(type)) return resolveName(context, module, type.expression, "type");
  return ts.isImportTypeNode(type) && !type.isTypeOf ? resolveImportType(context, module, type) : undefined;
}

/** The word after `@policybind` in the comment on one of our own declarations. It survives copies and renames. */
export function roleOf(entity: Entity | undefined): string | undefined {
  if (entity?.kind !== "declared" || !entity.module.text.includes("@policybind ")) return undefined;
  const [node] = entity.nodes;
  return /^\s*\* @policybind ([a-z ]+?)\s*$/m.exec(entity.module.text.slice(node!.pos, node!.getStart()))?.[1];
}
