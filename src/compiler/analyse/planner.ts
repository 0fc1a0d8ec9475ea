import type ts from "typescript";
import { importedBy } from "../../source/imports.js";
import { isVariableUse } from "../../source/scopes.js";
import { accessedName, accessOn, boundNames, callOf, isWritten, typeArgumentsOf, unwrap } from "../../source/syntax.js";
import { policyObjectOf, takenBy, useOfPolicyObject } from "./accesses.js";
import type { Context } from "./context.js";
import { instantiationAt } from "./instantiations.js";
import { resolveDeclarations, roleOf } from "./names.js";
import type { Holders, Plan, Site } from "./plan.js";
import { compositionOf } from "./policies.js";
import { enclosingTemplates, templateOf, type Template } from "./templates.js";
import { useOf } from "./uses.js";
import { resolveValue } from "./values.js";

/** Builds a plan from the names of a file, then from their uses in source order. */
export class Planner implements Plan {
  readonly templates: Template[] = [];
  readonly sites: Site[] = [];
  readonly accessImports = new Set<ts.Node>();
  readonly names = new Map<string, number>();
  readonly #holders = new Map<ts.Node, Holders>();
  /** Outside templates, and without type arguments, only these names are worth looking up. */
  readonly #suspects = new Set<string>();
  #passed = 0;

  constructor(private readonly context: Context) {}

  /** Uses come in source order, as templates do, so most are ruled out by position. */
  #isInTemplate(node: ts.Node): boolean {
    while (this.templates[this.#passed] && this.templates[this.#passed]!.node.end <= node.pos) this.#passed++;
    return (this.templates[this.#passed]?.node.pos ?? Infinity) <= node.pos;
  }

  #around(node: ts.Node): Template[] {
    return this.#isInTemplate(node) ? enclosingTemplates(this.context, node) : [];
  }

  count({ text }: ts.Identifier): void {
    this.names.set(text, (this.names.get(text) ?? 0) + 1);
  }

  /** Notes a name, and says whether it is a use of a variable. */
  identifier(node: ts.Identifier): boolean {
    const { context } = this;
    const { ts, module } = context;
    const { parent } = node;
    if (ts.isPropertyAccessExpression(parent) && parent.name === node) return false;
    const isUse = isVariableUse(ts, node);
    const isProperty =
      ts.isObjectLiteralElement(parent) ||
      ts.isClassElement(parent) ||
      (parent as ts.BindingElement).propertyName === node;
    if (isUse || !isProperty) this.count(node);
    if (isUse || !importedBy(ts, parent)) return isUse;
    const imported = ts.isImportSpecifier(parent) ? (parent.propertyName ?? parent.name).text : undefined;
    if (imported === undefined || imported === "policy" || imported === "rebind") this.#suspects.add(node.text);
    if (imported === "policy" && roleOf(resolveDeclarations(context, module, [parent], "value")) === "access") {
      this.accessImports.add(parent);
    }
    return false;
  }

  /** Notes the names that may hold a policy object, or members taken from one. */
  variable({ name, initializer }: ts.VariableDeclaration): void {
    const { ts } = this.context;
    const value = initializer && unwrap(ts, initializer);
    if (!value || !(ts.isIdentifier(value) || (ts.isCallExpression(value) && value.typeArguments))) return;
    for (const { text } of boundNames(ts, name)) this.#suspects.add(text);
  }

  use(node: ts.Expression): void {
    const { context } = this;
    const { ts, module } = context;
    if (!ts.isIdentifier(node)) return this.#reference(node, undefined);
    const isPlain = !this.#suspects.has(node.text) && !this.#isInTemplate(node);
    if (isPlain && !this.#chainFrom(node).some((link) => typeArgumentsOf(ts, link))) return;
    const { parent } = node;
    const [declaration] = module.scopes.find(node.text, node, "value");
    if (!declaration || ts.isQualifiedName(parent) || ts.isImportEqualsDeclaration(parent)) return;
    if (ts.isVariableDeclaration(declaration) && this.#policyObject(node)) return;
    const through = ts.isBindingElement(declaration) ? takenBy(context, declaration) : undefined;
    if (through) {
      const { source, member, nameNode } = through;
      const template = this.#around(node)[0];
      this.sites.push({ kind: "access", template, node, use: useOf(ts, node), source, member, nameNode, through });
    } else this.#reference(node, declaration);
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
  #reference(root: ts.Expression, declaration: ts.Node | undefined): void {
    const { context } = this;
    const { ts, module } = context;
    const chain = this.#chainFrom(root);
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
      const isHeld = entity.kind === "declared" && entity.isHeld === true;
      const site =
        target && !isThis && !isWritten(ts, node) ? instantiationAt(context, node, target, around, isHeld) : undefined;
      if (site) this.sites.push(site);
    }
  }

  #chainFrom(root: ts.Expression): ts.Expression[] {
    const { ts } = this.context;
    const chain = [root];
    for (let node = root; ; chain.push(node)) {
      const access = accessOn(ts, ts.isExpressionWithTypeArguments(node.parent) ? node.parent : node);
      if (!access || accessedName(ts, access) === undefined) return chain;
      node = access;
    }
  }

  /** Whether a name with no type arguments is worth following, which can mean reading other modules. */
  #mayMatterUnadorned(chain: ts.Expression[], declaration: ts.Node | undefined, around: Template[]): boolean {
    const { ts, module } = this.context;
    const imported = declaration && importedBy(ts, declaration);
    if (imported) {
      const isNamespace = imported.name === "*" || imported.name === "=";
      const name = isNamespace && chain[1] ? accessedName(ts, chain[1] as ts.PropertyAccessExpression) : imported.name;
      if (name === "policy" || name === "rebind") return true;
    }
    if (around.length === 0) return false;
    return !imported || this.context.mayHaveTemplates(this.context.resolve(imported.specifier, module));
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
      if (type && this.#policyObject(call!)) return;
      return context.report(type ? "unimportedAccess" : "missingTypeArgument", node, { name });
    }
    if (!role.startsWith("policies")) return;
    const isRequired = role === "policies required";
    if (context.settings.mode !== "test") return isRequired ? context.report("testOnly", node, { name }) : undefined;
    if (!type) return;
    const { policies, others } = compositionOf(context, module, type);
    if (policies.length === 0 || others.length > 0) {
      return isRequired ? context.report("notAPolicy", type, { what: `'${type.getText()}'`, detail: "" }) : undefined;
    }
    const [first] = (call as ts.CallExpression).arguments;
    const value = first && isRequired ? resolveValue(context, module, first) : undefined;
    const moduleArgument = value?.kind === "module" ? { node: first!, module: value.module } : undefined;
    this.sites.push({ kind: "described", template, node, policies, moduleArgument });
  }
}
