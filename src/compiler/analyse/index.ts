import type ts from "typescript";
import { importedBy } from "../modules/imports.js";
import { isVariableUse } from "../modules/scopes.js";
import { accessedName, accessOn, callOf, isAmbient, isConst, unwrap, walk } from "../modules/syntax.js";
import { isInstalled } from "../paths.js";
import { policyObjectOf, takenBy, useOfPolicyObject } from "./accesses.js";
import type { Context } from "./context.js";
import { instantiationAt } from "./instantiations.js";
import { resolveDeclarations, resolveName, roleOf, type Entity } from "./names.js";
import type { Holders, Plan, Site } from "./plan.js";
import { compositionOf } from "./policies.js";
import { checkGeneric } from "./template-rules.js";
import { enclosingTemplates, templateOf, type Template } from "./templates.js";
import { isWritten, typeArgumentsOf, useOf } from "./uses.js";
import { resolveValue } from "./values.js";

/** Finds everything in the file that has to do with policies, and reports what breaks a rule. */
export function analyse(context: Context): Plan {
  const { ts, module } = context;
  const plan = new Planner(context);
  walk(ts, module.source, (node) => {
    if (ts.isIdentifier(node)) return plan.identifier(node);
    if (
      node.kind === ts.SyntaxKind.ThisKeyword ||
      node.kind === ts.SyntaxKind.SuperKeyword ||
      ts.isAwaitExpression(node)
    ) {
      return plan.reference(node as ts.Expression, undefined);
    }
    if (
      (ts.isFunctionLike(node) || ts.isClassLike(node)) &&
      node.typeParameters &&
      !ts.isTypeNode(node) &&
      !isAmbient(ts, node)
    ) {
      const template = checkGeneric(context, node);
      if (template) plan.templates.push(template);
    }
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return (plan.count(node.name), false);
    if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ExtendsKeyword;
    return !ts.isJsxClosingElement(node) && (!ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node));
  });
  return plan;
}

class Planner implements Plan {
  readonly templates: Template[] = [];
  readonly sites: Site[] = [];
  readonly accessImports = new Set<ts.Node>();
  readonly names = new Map<string, number>();
  readonly #holders = new Map<ts.Node, Holders>();

  constructor(private readonly context: Context) {}

  #around(node: ts.Node): Template[] {
    // Templates come in source order, so most nodes are ruled out by position.
    const last = this.templates.at(-1);
    return last && node.pos < last.statement.end ? enclosingTemplates(this.context, node) : [];
  }

  count({ text }: ts.Identifier): void {
    this.names.set(text, (this.names.get(text) ?? 0) + 1);
  }

  identifier(node: ts.Identifier): void {
    const { context } = this;
    const { ts, module } = context;
    const { parent } = node;
    if (!isVariableUse(ts, node)) {
      const isProperty =
        ts.isPropertyAccessExpression(parent) || ts.isObjectLiteralElement(parent) || ts.isClassElement(parent);
      if (!isProperty && (parent as ts.BindingElement).propertyName !== node) this.count(node);
      if (ts.isImportSpecifier(parent) && (parent.propertyName ?? parent.name).text === "policy") {
        if (roleOf(resolveDeclarations(context, module, [parent], "value")) === "access")
          this.accessImports.add(parent);
      }
      return;
    }
    this.count(node);
    const [declaration] = module.scopes.find(node.text, node, "value");
    if (!declaration || ts.isQualifiedName(parent) || ts.isImportEqualsDeclaration(parent)) return;
    if (ts.isVariableDeclaration(declaration) && this.#policyObject(node)) return;
    const through = ts.isBindingElement(declaration) ? takenBy(context, declaration) : undefined;
    if (through) {
      const { source, member, nameNode } = through;
      const template = this.#around(node)[0];
      this.sites.push({ kind: "access", template, node, use: useOf(ts, node), source, member, nameNode, through });
    } else this.reference(node, declaration);
  }

  #policyObject(node: ts.Expression): boolean {
    const object = policyObjectOf(this.context, node);
    if (!object) return false;
    const template = this.#around(node)[0];
    const use = useOfPolicyObject(this.context, node, object, template);
    if (use?.kind === "access") this.sites.push(use);
    else if (use) {
      const list = use.declaration.parent as ts.VariableDeclarationList;
      if (!this.#holders.has(list)) {
        this.#holders.set(list, { kind: "holders", template, node: list, declarations: new Map() });
        this.sites.push(this.#holders.get(list)!);
      }
      this.#holders.get(list)!.declarations.set(use.declaration, use.taken);
    }
    return true;
  }

  /** Looks at `root`, `root.a`, `root.a.b` and so on for templates and for our own functions. */
  reference(root: ts.Expression, declaration: ts.Node | undefined): void {
    const { context } = this;
    const { ts, module } = context;
    const chain = [root];
    for (let next; (next = this.#nextInChain(chain.at(-1)!));) chain.push(next);
    const around = this.#around(root);
    const hasTypeArguments = chain.some((node) => typeArgumentsOf(ts, node));
    if (!hasTypeArguments && !this.#mayMatterUnadorned(chain, declaration, around)) return;

    for (const node of chain) {
      const entity = resolveValue(context, module, node);
      if (!entity) return;
      const role = roleOf(entity);
      if (role) return this.#ownFunction(node, role, declaration, around[0]);
      const target = templateOf(context, entity);
      // `this` is already the right class, and may be a subclass.
      const isThis = node === root && !ts.isIdentifier(root) && !typeArgumentsOf(ts, node);
      const site =
        target && !isThis && !isWritten(ts, node) ? instantiationAt(context, node, target, around) : undefined;
      if (site) this.sites.push(site);
      if (!target && typeArgumentsOf(ts, node)) this.#checkUntracked(node, entity);
    }
  }

  #nextInChain(node: ts.Expression): ts.Expression | undefined {
    const { ts } = this.context;
    const instantiated = ts.isExpressionWithTypeArguments(node.parent) ? node.parent : node;
    const access = accessOn(ts, instantiated);
    return access && accessedName(ts, access) !== undefined ? access : undefined;
  }

  /** Whether a name with no type arguments is worth following, which can mean reading other modules. */
  #mayMatterUnadorned(chain: ts.Expression[], declaration: ts.Node | undefined, around: Template[]): boolean {
    const { ts, module, workspace, trail } = this.context;
    const imported = declaration && importedBy(ts, declaration);
    if (imported) {
      const isNamespace = imported.name === "*" || imported.name === "=";
      const name = isNamespace && chain[1] ? accessedName(ts, chain[1] as ts.PropertyAccessExpression) : imported.name;
      if (name === "policy" || name === "rebind") return true;
    }
    if (around.length === 0) return false;
    // What a template's own local holds has been instantiated already.
    if (!imported)
      return !declaration || enclosingTemplates(this.context, declaration).length === 0 || this.#isLoaded(declaration);
    const path = workspace.resolve(imported.specifier, module.path, trail);
    return (
      path !== undefined && (!isInstalled(path) || (workspace.packageOf(path, trail)?.mentionsPolicybind ?? false))
    );
  }

  /** Whether a local comes from a module, as with `const { load } = await import("./load.js")` or `= ns`. */
  #isLoaded(declaration: ts.Node): boolean {
    const { context } = this;
    const { ts, module } = context;
    const variable = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
    if (!ts.isVariableDeclaration(variable) || !variable.initializer || !isConst(ts, variable)) return false;
    const source = resolveValue(context, module, variable.initializer);
    return (
      source?.kind === "module" ||
      (variable !== declaration && source !== undefined) ||
      (source !== undefined && !templateOf(context, source))
    );
  }

  #ownFunction(
    node: ts.Expression,
    role: string,
    declaration: ts.Node | undefined,
    template: Template | undefined,
  ): void {
    const { context } = this;
    const { ts, module } = context;
    const call = callOf(ts, node);
    const type = call && ts.isCallExpression(call) ? call.typeArguments?.[0] : undefined;
    const name = node.getText();
    if (role === "access") {
      if (declaration && ts.isImportSpecifier(declaration) && ts.isIdentifier(node))
        this.accessImports.add(declaration);
      if (!type || !this.#policyObject(call!)) context.report("missingTypeArgument", node, { name });
      return;
    }
    if (!role.startsWith("policies")) return;
    const isRequired = role === "policies required";
    if (context.settings.mode !== "test") return isRequired ? context.report("testOnly", node, { name }) : undefined;
    if (!type) return isRequired ? context.report("missingTypeArgument", node, { name }) : undefined;
    const { policies, others } = compositionOf(context, module, type);
    if (policies.length === 0 || others.length > 0) {
      return isRequired ? context.report("notAPolicy", type, { what: `'${type.getText()}'`, detail: "" }) : undefined;
    }
    const [first] = (call as ts.CallExpression).arguments;
    const value = first && isRequired ? resolveValue(context, module, first) : undefined;
    const moduleArgument = value?.kind === "module" ? { node: first!, module: value.module } : undefined;
    this.sites.push({ kind: "described", template, node, policies, moduleArgument });
  }

  /** A variable or parameter that can hold a template would drop its policy argument without a word. */
  #checkUntracked(node: ts.Expression, entity: Entity): void {
    const { context } = this;
    const { ts } = context;
    if (entity.kind !== "declared") return;
    const { type, initializer } = entity.nodes[0] as Partial<ts.VariableDeclaration>;
    const value = initializer && unwrap(ts, initializer);
    const candidates =
      value && ts.isConditionalExpression(value) ? [value.whenTrue, value.whenFalse] : value ? [value] : [];
    const held = candidates.map((candidate) => resolveValue(context, entity.module, candidate));
    if (type && ts.isTypeQueryNode(type) && !type.typeArguments)
      held.push(resolveName(context, entity.module, type.exprName, "value"));
    const takesPolicy =
      type &&
      ts.isFunctionTypeNode(type) &&
      type.typeParameters?.some(
        ({ constraint }) => constraint && compositionOf(context, entity.module, constraint).policies.length > 0,
      );
    if (takesPolicy || held.some((one) => templateOf(context, one)))
      context.report("untrackedTemplate", node, { name: node.getText() });
  }
}
