import type ts from "typescript";
import { suggestSpelling } from "../../source/diagnostic.js";
import type { Module } from "../../source/module.js";
import { folderOf, isDeclarationFile, nameOf, relativePath, stemOf } from "../../source/paths.js";
import type { Context } from "./context.js";
import { declaredMembers, membersOfType, mergeMembers, type Members } from "./members.js";
import { resolveType, roleOf, type Declared } from "./names.js";

export interface Policy extends Members {
  /** The same for a source and its declaration file, on every machine. */
  readonly id: string;
  /** The name of its interface or alias. */
  readonly name: string;
  /** Its name in the configuration. */
  readonly folderName: string;
  readonly module: Module;
  readonly node: ts.InterfaceDeclaration | ts.TypeAliasDeclaration;
}

/** What a type is made of. */
export interface Composition {
  readonly policies: readonly Policy[];
  /** It is, or directly includes, `Policy` itself. */
  readonly hasBase: boolean;
  /** The parts that are neither. */
  readonly others: readonly ts.Node[];
}

/** A stock policy's optional members came later than users' policies, which keep those names. */
const claims = ({ id, members }: Policy, name: string): boolean =>
  members.has(name) && !(id.startsWith("policybind/") && members.get(name)!.isOptional);

const combine = (parts: readonly Composition[]): Composition => ({
  policies: [...new Set(parts.flatMap((part) => part.policies))],
  hasBase: parts.some((part) => part.hasBase),
  others: parts.flatMap((part) => part.others),
});

export function compositionOf(
  context: Context,
  module: Module,
  type: ts.Node,
  path: readonly ts.Node[] = [],
): Composition {
  const { ts } = context;
  if (ts.isParenthesizedTypeNode(type)) return compositionOf(context, module, type.type, path);
  if (ts.isIntersectionTypeNode(type))
    return combine(type.types.map((part) => compositionOf(context, module, part, path)));
  const entity = resolveType(context, module, type);
  const found = entity?.kind === "declared" ? compositionOfDeclared(context, entity, path) : undefined;
  return found && (found.hasBase || found.policies.length > 0)
    ? found
    : { policies: [], hasBase: false, others: [type] };
}

export function compositionOfDeclared(
  context: Context,
  entity: Declared,
  path: readonly ts.Node[] = [],
): Composition | undefined {
  const { ts } = context;
  const { module } = entity;
  const node = entity.nodes.find((one) => !ts.isModuleDeclaration(one)) as ts.NamedDeclaration | undefined;
  if (!node) return undefined;
  if (path.includes(node)) return context.report("circular", node.name!, { name: node.name!.getText() });
  return context.memo("composition", node, () => {
    if (roleOf(entity) === "base") return { policies: [], hasBase: true, others: [] };
    const inner = (type: ts.Node): Composition => compositionOf(context, module, type, [...path, node]);
    if (ts.isTypeParameterDeclaration(node)) return node.constraint && inner(node.constraint);
    if (!ts.isInterfaceDeclaration(node) && !ts.isTypeAliasDeclaration(node)) return undefined;

    const declarations = entity.nodes.filter(ts.isInterfaceDeclaration);
    const isAlias = ts.isTypeAliasDeclaration(node);
    const bases = combine(
      (isAlias ? [node.type] : declarations.flatMap((one) => one.heritageClauses?.[0]?.types ?? [])).map(inner),
    );
    if (!bases.hasBase && bases.policies.length === 0) return undefined;
    if (isAlias && !declaresPolicy(context, module, bases)) return bases;
    const { members, open } = context.shared("members", node, (own) =>
      mergeMembers([
        ...bases.others.map((other) => membersOfType(own, own.load(other.getSourceFile().fileName)!, other)),
        ...declarations.map((one) => declaredMembers(own, one.members)),
      ]),
    );
    // What it inherits from other policies stays with their bindings, even if it restates the type.
    const isOwn = ([name]: [string, unknown]): boolean => !bases.policies.some((base) => claims(base, name));
    const own = bases.policies.length > 0 ? new Map([...members].filter(isOwn)) : members;
    const isGroup = bases.policies.length > 0 && own.size === 0 && !open;
    if (isGroup) return { policies: bases.policies, hasBase: false, others: [] };
    const id = idOf(context, module, node.name.text);
    const folderName = nameOf(folderOf(module.path));
    // A package's ESM and CommonJS declarations are one policy.
    const policy: Policy = { id, name: node.name.text, folderName, module, node, members: own, open };
    return { policies: [...bases.policies, context.memo("policy", id, () => policy)], hasBase: false, others: [] };
  });
}

/** An alias that adds members is a policy where one would stand. Elsewhere it is a base for policies, or a fake's type. */
function declaresPolicy(
  { ts, workspace, trail }: Context,
  { path }: Module,
  { hasBase, others }: Composition,
): boolean {
  const isInPlace = (): boolean =>
    stemOf(path) === "policy" ||
    (hasBase && workspace.files.list(folderOf(path), trail).some((entry) => stemOf(entry) === "normal"));
  return others.length > 0 && !others.some(ts.isTypeQueryNode) && isInPlace();
}

function idOf({ workspace, trail }: Context, module: Module, name: string): string {
  const owner = workspace.packageOf(module.path, trail);
  const folder = relativePath(owner?.folder ?? folderOf(workspace.solution.root.configPath), folderOf(module.path));
  const sourceRoot = isDeclarationFile(module.path)
    ? /^\.\/(?:(?:dist|build|lib|out|esm|cjs|types|src)\/)*/
    : /^\.\/(?:src\/)?/;
  return `${owner?.name ?? ""}/${`${folder}/`.replace(sourceRoot, "")}${name}`;
}

/** The policies that the file at `path` declares at its top level. */
export function policiesIn(context: Context, path: string): Policy[] {
  const { ts, workspace, trail } = context;
  const text = /\.[cm]?tsx?$/.test(path) ? workspace.files.read(path, trail) : undefined;
  if (!text || !/\bextends\b|[^&]&[^&]/.test(text)) return [];
  const module = context.load(path)!;
  const mayBePolicy = (node: ts.Node): node is Policy["node"] =>
    ts.isInterfaceDeclaration(node)
      ? !!node.heritageClauses
      : ts.isTypeAliasDeclaration(node) && ts.isIntersectionTypeNode(node.type);
  const found = module.source.statements.filter(mayBePolicy).flatMap(({ name }) => {
    const nodes = module.scopes.find(name.text, name.parent.parent, "type");
    return compositionOfDeclared(context, { kind: "declared", module, nodes })?.policies ?? [];
  });
  return [...new Set(found)].filter((policy) => policy.module === module);
}

export const listPolicies = (policies: readonly Policy[], joiner = " & "): string =>
  policies.map(({ name }) => name).join(joiner);

/** The one of `policies` that owns the member that `node` names. */
export function ownerOf(
  context: Context,
  policies: readonly Policy[],
  member: string,
  node: ts.Node,
): Policy | undefined {
  const claiming = policies.filter((policy) => claims(policy, member));
  const open = claiming.length > 0 ? claiming : policies.filter((policy) => policy.open);
  const owners = open.length > 0 ? open : policies.filter((policy) => policy.members.has(member));
  if (owners.length === 1) return owners[0];
  if (owners.length > 1) {
    const details = { member, policies: listPolicies(owners, " or "), first: owners[0]!.name };
    return context.report("ambiguousMember", node, details, {
      node: owners[1]!.node.name,
      message: `${owners[1]!.name} is declared here.`,
    });
  }
  const suggestion = suggestSpelling(
    member,
    policies.flatMap((policy) => [...policy.members.keys()]),
  );
  return context.report("unknownMember", node, { member, policies: listPolicies(policies), suggestion });
}
