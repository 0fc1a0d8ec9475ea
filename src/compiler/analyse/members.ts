import type ts from "typescript";
import type { Module } from "../../source/module.js";
import { hasModifier, propertyName } from "../../source/syntax.js";
import type { Context } from "./context.js";
import { resolveType } from "./names.js";

export interface Member {
  readonly name: string;
  /** As far as the declaration's syntax tells. */
  readonly kind: "function" | "value" | "unknown";
  readonly isReadonly: boolean;
  readonly isOptional: boolean;
}

export interface Members {
  readonly members: ReadonlyMap<string, Member>;
  /** There may be more, which only a type checker could list. */
  readonly open: boolean;
}

const unlisted: Members = { members: new Map(), open: true };

export const mergeMembers = (parts: readonly Members[]): Members => ({
  members: new Map(parts.flatMap(({ members }) => [...members])),
  open: parts.some(({ open }) => open),
});

function kindOfType(context: Context, type: ts.TypeNode | undefined): Member["kind"] {
  const { ts } = context;
  if (!type || type.kind === ts.SyntaxKind.AnyKeyword) return "unknown";
  if (ts.isParenthesizedTypeNode(type)) return kindOfType(context, type.type);
  if (ts.isFunctionTypeNode(type) || ts.isConstructorTypeNode(type)) return "function";
  if (ts.isTypeLiteralNode(type)) {
    return type.members.some(
      (member) => ts.isCallSignatureDeclaration(member) || ts.isConstructSignatureDeclaration(member),
    )
      ? "function"
      : "value";
  }
  if (ts.isUnionTypeNode(type))
    return type.types.some((part) => kindOfType(context, part) === "value") ? "value" : "unknown";
  const isPlain =
    ts.isToken(type) ||
    ts.isLiteralTypeNode(type) ||
    ts.isArrayTypeNode(type) ||
    ts.isTupleTypeNode(type) ||
    ts.isTypeOperatorNode(type);
  const isHandle = ts.isTypeReferenceNode(type) && type.typeArguments?.[0]?.kind === ts.SyntaxKind.ThisType;
  return isPlain || isHandle ? "value" : "unknown";
}

export function declaredMembers(context: Context, elements: readonly ts.TypeElement[]): Members {
  const { ts } = context;
  const members = new Map<string, Member>();
  for (const element of elements) {
    const name = propertyName(ts, element.name);
    if (name === undefined) continue;
    members.set(name, {
      name,
      kind: ts.isMethodSignature(element) ? "function" : kindOfType(context, (element as ts.PropertySignature).type),
      isReadonly: hasModifier(ts, element, ts.SyntaxKind.ReadonlyKeyword),
      isOptional: element.questionToken !== undefined,
    });
  }
  return { members, open: elements.some(ts.isIndexSignatureDeclaration) };
}

function keysOf(context: Context, module: Module, type: ts.TypeNode, path: readonly ts.Node[]): string[] | undefined {
  const { ts } = context;
  if (path.includes(type)) return undefined;
  if (ts.isLiteralTypeNode(type)) return ts.isStringLiteralLike(type.literal) ? [type.literal.text] : undefined;
  if (ts.isUnionTypeNode(type)) {
    const parts = type.types.map((part) => keysOf(context, module, part, path));
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }
  const entity = resolveType(context, module, type);
  const alias = entity?.kind === "declared" && entity.nodes.find(ts.isTypeAliasDeclaration);
  return alias ? keysOf(context, entity.module, alias.type, [...path, type]) : undefined;
}

/** The members that a policy gets by extending `type`. */
export function membersOfType(context: Context, module: Module, type: ts.Node, path: readonly ts.Node[] = []): Members {
  const { ts } = context;
  if (path.includes(type)) return unlisted;
  const inner = (part: ts.Node, owner = module): Members => membersOfType(context, owner, part, [...path, type]);
  if (ts.isParenthesizedTypeNode(type)) return inner(type.type);
  if (ts.isIntersectionTypeNode(type)) return mergeMembers(type.types.map((part) => inner(part)));
  if (ts.isTypeLiteralNode(type)) return declaredMembers(context, type.members);

  const entity = resolveType(context, module, type);
  if (entity?.kind === "declared") {
    return context.memo("members", entity.nodes[0], () =>
      mergeMembers(
        entity.nodes.flatMap((node) => {
          if (ts.isTypeAliasDeclaration(node)) return inner(node.type, entity.module);
          if (!ts.isInterfaceDeclaration(node)) return unlisted;
          const bases = node.heritageClauses?.flatMap((clause) => clause.types) ?? [];
          return [...bases.map((base) => inner(base, entity.module)), declaredMembers(context, node.members)];
        }),
      ),
    );
  }
  const [source, keyType] = (type as ts.NodeWithTypeArguments).typeArguments ?? [];
  if (entity || !source) return unlisted;

  const utility = type.getFirstToken()?.getText();
  const { members, open } = inner(source);
  const changed = (change: Partial<Member>): Members => ({
    members: new Map([...members].map(([name, member]) => [name, { ...member, ...change }])),
    open,
  });
  if (utility === "Readonly") return changed({ isReadonly: true });
  if (utility === "Partial" || utility === "Required") return changed({ isOptional: utility === "Partial" });
  const keys = keyType && keysOf(context, module, keyType, []);
  if (keys && utility === "Omit")
    return { members: new Map([...members].filter(([name]) => !keys.includes(name))), open };
  if (!keys || utility !== "Pick") return unlisted;
  const picked = (name: string): Member =>
    members.get(name) ?? { name, kind: "unknown", isReadonly: false, isOptional: false };
  return { members: new Map(keys.map((name) => [name, picked(name)])), open: false };
}
