import { isBuiltin } from "node:module";
import type ts from "typescript";
import { importedBy, specifierOf, type ImportedName } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import { contains, isAmbient, propertyName, unwrap, walk } from "../../source/syntax.js";
import { folderOf, isInstalled } from "../../source/paths.js";
import { isBesidePolicy, readableFormOf, type Binding } from "./bindings.js";
import type { Context } from "./context.js";
import { forwarderOf, isVariable, soleExpression, targetOf, targetOfImport, type Forwarder } from "./forwarders.js";
import { isFixedImport, isFixedRoute, mayBeReplaced, nextHop } from "./hops.js";
import { resolveExport, resolveImport } from "./names.js";
import type { MemberReference, Use } from "./plan.js";
import { initialValueOf } from "./values.js";

/** What a binding has for one member. */
export interface BindingMember {
  readonly forwarder?: Forwarder;
  /** It can change, so its value must be read where the code reads it. */
  readonly isMutable: boolean;
  readonly isWritable: boolean;
  /** It is a property of an object, and may need that object as `this`. */
  readonly needsReceiver: boolean;
  /** It is optional, and whether the binding has it depends on the host. */
  readonly mayBeAbsent?: boolean;
  /** Its declaration, where that can be seen. */
  readonly node?: ts.Node;
}

/** The export through which a module's variable is assigned from outside. */
export const cellName = (member: string): string => `${member}$state`;

const constant: BindingMember = { isMutable: false, isWritable: false, needsReceiver: false };
const anyProperty: BindingMember = { isMutable: true, isWritable: true, needsReceiver: true };

export function memberOf(context: Context, binding: Binding, name: string): BindingMember | undefined {
  return context.memo("binding member", `${binding.policy.id}\0${binding.name}\0${name}`, () => {
    const { policy, module, implementation } = binding;
    const isReplaced = mayBeReplaced(context, module.path);
    if (binding.hasDefault) return isReplaced ? anyProperty : propertyOf(context, binding, name);
    const found = exportOf(context, implementation, name);
    const isOpen = (star: ts.Node): boolean => !isFixedImport(context, specifierOf(context.ts, star)!, implementation);
    const mayBeAbsent = policy.members.get(name)?.isOptional && (isReplaced || implementation.stars.some(isOpen));
    return mayBeAbsent || (isReplaced && found)
      ? { ...constant, ...found, forwarder: undefined, isMutable: true, mayBeAbsent }
      : found;
  });
}

/** Checks a use against the binding. `absent` is an optional member that it leaves out. */
export function checkedMember(
  context: Context,
  binding: Binding,
  { member, nameNode }: MemberReference,
  use: Use,
): BindingMember | "absent" | undefined {
  const found = memberOf(context, binding, member);
  const details = { member, binding: binding.name, policy: binding.policy.folderName };
  const related = {
    node: found?.node ?? binding.module.source.statements[0] ?? binding.module.source,
    message: "The binding is here.",
  };
  if (!found && use !== "write" && binding.policy.members.get(member)?.isOptional) return "absent";
  if (!found) return context.report("missingMember", nameNode, details, related);
  return use === "write" && !found.isWritable ? context.report("notState", nameNode, details, related) : found;
}

/** Whether `module` has, or gets when it is compiled, a cell for its export `name`. */
export function hasCell(context: Context, module: Module, name: string): boolean {
  if (module.text.includes(cellName(name))) return true;
  if (module.source.isDeclarationFile || isInstalled(module.path) || !isBesidePolicy(context, module.path))
    return false;
  const next = nextHop(context, module, name);
  if (!next) return true;
  const target = context.moduleOf(next.specifier, module);
  return target !== undefined && hasCell(context, readableFormOf(context, target), next.name);
}

function exportOf(
  context: Context,
  module: Module,
  name: string,
  seen: readonly Module[] = [],
): BindingMember | undefined {
  const { ts } = context;
  const hop = nextHop(context, module, name);
  const alias = (): Forwarder => ({ form: "alias", target: targetOfImport(context, module, hop!) });
  if (hop && !context.mayHaveTemplates(context.resolve(hop.specifier, module)))
    return { ...constant, isMutable: !isBuiltin(hop.specifier), forwarder: alias() };

  const entity = resolveExport(context, module, name, "value");
  if (!entity || entity.typeOnly || seen.includes(module)) return undefined;
  const node =
    entity.kind === "declared"
      ? (entity.nodes.find((one) => (one as ts.FunctionDeclaration).body) ?? entity.nodes[0])
      : undefined;
  if (node && !node.getSourceFile().isDeclarationFile && isAmbient(ts, node)) return undefined;
  if (node && isVariable(context, node))
    return { ...constant, node, isMutable: true, isWritable: hasCell(context, module, name) };
  if (!hop) return { ...constant, node, forwarder: node && forwarderOf(context, module, node) };

  // One binding may be built on another, whose forwarders then count as its own.
  const target = context.moduleOf(hop.specifier, module)!;
  const isBinding =
    hop.name !== "*" &&
    isFixedImport(context, hop.specifier, module) &&
    (target.source.isDeclarationFile ||
      folderOf(target.path) === folderOf(module.path) ||
      isBesidePolicy(context, target.path));
  const inner = isBinding
    ? exportOf(context, readableFormOf(context, target), hop.name, [...seen, module])?.forwarder
    : undefined;
  return { ...constant, node, isMutable: !isFixedRoute(context, hop, module), forwarder: inner ?? alias() };
}

function propertyOf(
  context: Context,
  { policy, implementation: module }: Binding,
  name: string,
): BindingMember | undefined {
  const { ts } = context;
  const [exported] = module.exports.get("default") ?? module.exports.get("export=") ?? [];
  const reExported = exported && importedBy(ts, exported);
  const expression = exported && ts.isExportAssignment(exported) ? unwrap(ts, exported.expression) : undefined;
  const whole = reExported
    ? targetOfImport(context, module, reExported)
    : expression && targetOf(context, module, expression);
  if (whole?.isExact && (reExported ? whole.isStable : whole.isConstant)) {
    const target = reExported
      ? targetOfImport(context, module, reExported, [name])
      : targetOf(context, module, expression!, [name])!;
    const isNamespace = "name" in whole.root && whole.root.name === "*" && whole.path.length === 0;
    return {
      ...anyProperty,
      isWritable: !isNamespace,
      needsReceiver: !target.ignoresThis,
      forwarder: { form: "property", target, isWritable: true, keepsThis: true },
    };
  }

  const entity = resolveExport(context, module, "default", "value");
  const literal =
    entity?.kind === "declared" && entity.module === module
      ? defaultValueOf(context, module, entity.nodes[0]!)
      : undefined;
  if (!literal || !ts.isObjectLiteralExpression(literal)) return anyProperty;
  if (
    literal.properties.some(
      (property) => propertyName(ts, property.name) === undefined || property.name!.getText() === "__proto__",
    )
  )
    return anyProperty;
  const properties = literal.properties.filter((property) => propertyName(ts, property.name) === name);
  const node = properties.at(-1);
  if (!node) return policy.members.get(name)?.isOptional ? anyProperty : undefined;

  const value = initialValueOf(context, node) ?? node;
  const isWritten = ts.isMethodDeclaration(value) || ts.isFunctionExpression(value);
  const ignoresThis =
    ts.isArrowFunction(value) ||
    ts.isClassExpression(value) ||
    (isWritten && !contains(ts, value, ts.SyntaxKind.ThisKeyword));
  const plain = { ...anyProperty, node, needsReceiver: !ignoresThis };
  // Code that can reach the object could replace the property.
  const isSealed =
    !contains(ts, literal, ts.SyntaxKind.ThisKeyword) &&
    isOnlyExported(context, module, entity!.kind === "declared" ? entity!.nodes[0]! : literal);
  if (!isSealed) return plain;
  const declared = policy.members.get(name);
  const mayBeState = declared?.kind === "value" && !declared.isReadonly;
  const forwarder = ts.isAccessor(node)
    ? forwarderOfAccessors(context, module, properties)
    : mayBeState
      ? undefined
      : forwarderOf(context, module, value);
  if (!forwarder) return plain;
  // An object calls its own function with itself as `this`, and only the platform's are known not to care.
  const { root, isExact, isStable, ignoresThis: isFree } = forwarder.target;
  const isPlatform = "global" in root ? isStable : leadsToPlatform(context, root, root.importer);
  const isOwnFunction = (forwarder.form === "alias" || forwarder.form === "property") && declared?.kind !== "value";
  if (isOwnFunction && isFree && !isPlatform) return plain;
  if (!isExact) return { ...plain, forwarder };
  return ts.isAccessor(node) ? { ...plain, forwarder, needsReceiver: !isFree } : { ...constant, node, forwarder };
}

/** Whether an import is of one of Node's modules, directly or through re-exports that every host follows alike. */
function leadsToPlatform(context: Context, imported: ImportedName, importer: Module): boolean {
  if (isBuiltin(imported.specifier)) return true;
  const entity = resolveImport(context, importer, imported, "value");
  return entity?.kind === "external" && isBuiltin(entity.specifier) && isFixedRoute(context, imported, importer);
}

/** Bundlers turn `export default {}` into a `var` that is only exported, which is as good as a `const`. */
function defaultValueOf(context: Context, module: Module, node: ts.Node): ts.Expression | undefined {
  const isFixed = context.ts.isVariableDeclaration(node) && isOnlyExported(context, module, node);
  return isFixed && node.initializer ? unwrap(context.ts, node.initializer) : initialValueOf(context, node);
}

function isOnlyExported({ ts }: Context, module: Module, declaration: ts.Node): boolean {
  if (!ts.isVariableDeclaration(declaration)) return true;
  let mentions = 0;
  walk(
    ts,
    module.source,
    (node) => void (ts.isIdentifier(node) && node.text === declaration.name.getText() && mentions++),
  );
  return mentions === 2;
}

function forwarderOfAccessors(context: Context, module: Module, properties: readonly ts.Node[]): Forwarder | undefined {
  const { ts } = context;
  const read = soleExpression(context, properties.find(ts.isGetAccessor)?.body);
  const target = read?.isReturned ? targetOf(context, module, read.expression) : undefined;
  if (!target) return undefined;
  const setter = properties.find(ts.isSetAccessor);
  const write = soleExpression(context, setter?.body)?.expression;
  const isWritable =
    write !== undefined &&
    target.path.length > 0 &&
    ts.isBinaryExpression(write) &&
    write.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
    write.left.getText() === read!.expression.getText() &&
    write.right.getText() === setter!.parameters[0]?.name.getText();
  return { form: "property", target, isWritable, keepsThis: false };
}
