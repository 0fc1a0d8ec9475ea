import type ts from "typescript";
import { memo } from "../../../source/files.js";
import { accessedName, accessOn, callOf, isIdentifierName, isMemberAccess } from "../../../source/syntax.js";
import { linkedBinding } from "../../analyse/bindings.js";
import type { Instantiation, Site } from "../../analyse/plan.js";
import type { Template } from "../../analyse/templates.js";
import { useOf } from "../../analyse/uses.js";
import { resolveValue } from "../../analyse/values.js";
import { linkedBindings } from "../../config/settings.js";
import { quote, type Editor } from "../edits.js";
import type { Output } from "../output.js";
import { CopyNames } from "./copy-names.js";
import { hasStatic, keepClassName, shareAdditions, shareInstances, shareProperties } from "./identity.js";
import { Members } from "./members.js";
import { ifStillHeld, isFromTable, nameOnThis, refuseReplacedMethods } from "./replacements.js";
import { wiredName, suffixOf, variantsOf, wire, type Wiring } from "./variants.js";

/** Production mode: each template is wired to the selected bindings where it stands, and copied for other linked ones. */
export function rewriteForProduction(output: Output): void {
  const rewriter = new ProductionRewriter(output);
  rewriter.wireInside(output.editor, undefined, []);
  if (!output.context.workspace.solution.linksSeveral) return;
  rewriter.names.exportCopies();
  shareAdditions(output, rewriter.names);
  refuseReplacedMethods(output, rewriter.names);
}

class ProductionRewriter {
  readonly names: CopyNames;
  readonly #members: Members;
  readonly #sites = new Map<Template | undefined, Site[]>();
  readonly #nested = new Map<Template | undefined, Template[]>();

  constructor(private readonly output: Output) {
    this.names = new CopyNames(output);
    this.#members = new Members(output);
    const { sites, templates } = output.plan;
    for (const site of sites) memo(this.#sites, site.template, () => []).push(site);
    const byNode = new Map<ts.Node, Template>(templates.map((template) => [template.node, template]));
    for (const template of templates) memo(this.#nested, byNode.get(template.node.parent), () => []).push(template);
  }

  /** Wires what is directly inside a template, or outside all of them. */
  wireInside(editor: Editor, outer: Template | undefined, wiring: Wiring): void {
    for (const site of this.#sites.get(outer) ?? []) {
      if (site.kind === "access") this.#members.access(editor, site, wiring);
      else if (site.kind === "holders") this.#members.holders(editor, site, wiring);
      else if (site.kind === "instantiation") this.#instantiation(editor, site, wiring);
    }
    for (const template of this.#nested.get(outer) ?? []) this.#template(editor, template, wiring);
  }

  #instantiation(editor: Editor, site: Instantiation, wiring: Wiring): void {
    const { node, target, sources, isHeld, builtWith } = site;
    const { context } = this.output;
    const { ts } = context;
    const variant = sources.map((source) => wiredName(context, source, wiring, builtWith));
    if (!variant.every((name) => name !== undefined)) return;
    const unlinked = sources.find(
      ({ policy }, index) => !linkedBindings(builtWith, policy.folderName).includes(variant[index]!),
    );
    if (unlinked)
      return context.report("prebuiltTemplate", node, {
        name: target.name,
        how: "with other bindings",
        policy: unlinked.policy.name,
      });

    const suffix = suffixOf(target, variant, builtWith);
    // The inner name of a function or class expression means the copy that it is in.
    const isInnerName =
      ts.isIdentifier(node) &&
      context.module.scopes.find(node.text, node, "value")[0] === target.node &&
      target.node !== target.statement;
    const isInCopy = wiring.some(({ policy, binding }) => binding !== linkedBindings(builtWith, policy.folderName)[0]);
    const namesCopy = isInCopy && (isHeld || isInnerName || node.kind === ts.SyntaxKind.ThisKeyword);
    if (suffix === "" && !namesCopy) return;
    const mayBeReplaced = isFromTable(context, this.names, node, target);
    const original = (): string | undefined =>
      (isInnerName && target.localName) || mayBeReplaced ? this.names.of(node, target, "") : node.getText();
    const [open, close] =
      suffix && this.#showsProperties(node, target)
        ? [`/* @__PURE__ */ ${shareProperties(this.output)}(`, `, ${original()})`]
        : ["", ""];
    if (!isMemberAccess(ts, node) || ts.isJsxOpeningLikeElement(node.parent) || !this.names.holdsCopies(node, target)) {
      const text = this.names.of(node, target, suffix, node, editor);
      if (text === undefined) return;
      const copy = open + text + close;
      return editor.expression(node, mayBeReplaced ? ifStillHeld(this.output, this.names, site, copy) : copy);
    }
    // Only the name changes, since the class before it may be a copy too.
    const name = accessedName(ts, node)! + suffix;
    const written = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
    if (!nameOnThis(this.output, editor, node, suffix))
      editor.patch.replace(written.getStart(), written.end, ts.isPropertyAccessExpression(node) ? name : quote(name));
    if (open) editor.call(node, open, close);
  }

  /** Whether code could tell a copy from its template at `node`. A call cannot, nor a class's own code or members. */
  #showsProperties(node: ts.Expression, target: Template): boolean {
    const { context } = this.output;
    const { ts, module } = context;
    const access = accessOn(ts, node);
    if (target.kind !== "class")
      return !callOf(ts, node) && !(access && /^(?:call|apply)$/.test(accessedName(ts, access) ?? ""));
    const isInside = !!ts.findAncestor(node, (at) => at === target.node);
    return !isInside && useOf(ts, node) !== "new" && !(access && resolveValue(context, module, access));
  }

  #template(editor: Editor, template: Template, outer: Wiring): void {
    const { context } = this.output;
    const [selected, ...others] = variantsOf(context, template, context.settings);
    this.wireInside(editor, template, wire(outer, template, selected!));
    if (others.length === 0) return;
    for (const { parameter, policy } of template.slots) {
      for (const name of linkedBindings(context.settings, policy.folderName))
        linkedBinding(context, policy, name, parameter.node);
    }
    const end = template.kind === "method" ? template.node.end : template.statement.end;
    const suffixes = others.map((variant) => suffixOf(template, variant, context.settings));
    for (const [index, variant] of others.entries()) {
      const copy = this.output.newEditor();
      this.wireInside(copy, template, wire(outer, template, variant));
      const [before, after] = this.#renameCopy(copy, template, suffixes[index]!);
      editor.patch.insert(end, `\n${before}`, ...copy.patch.render(template.node.getStart(), template.node.end), after);
    }
    if (template.kind === "class") this.#shareInstances(editor, template, suffixes);
  }

  /** Gives a copy its own name. Returns what goes before and after it. */
  #renameCopy(copy: Editor, template: Template, suffix: string): [string, string] {
    const { ts } = copy;
    const { node, kind } = template;
    if (kind === "method") {
      const name = template.name + suffix;
      copy.rename(node, isIdentifierName(name.replace(/^#/, "")) ? name : quote(name));
      return ["", ""];
    }
    const name = this.names.local(template, suffix);
    const isDeclaration = node === template.statement;
    if (kind === "class" && (isDeclaration || !node.name)) keepClassName(this.output, copy, template);
    if (!isDeclaration) return [`const ${name} = `, ";"];
    copy.removeModifiers(node, ts.SyntaxKind.ExportKeyword, ts.SyntaxKind.DefaultKeyword);
    copy.rename(node, name);
    return ["", ""];
  }

  /** Makes `instanceof` hold between the copies of a class. */
  #shareInstances(editor: Editor, template: Template, suffixes: readonly string[]): void {
    const { output } = this;
    const { statement, node, localName } = template;
    if (hasStatic(editor, node, (name) => name.getText().includes("Symbol.hasInstance"))) return;
    if (!localName && node === statement) {
      editor.rename(node, this.names.local(template, ""));
      keepClassName(output, editor, template);
    } else if (!localName) {
      return output.context.report("unsupportedTemplate", template.parameters[0]!.node, {
        name: template.name,
        what: "be copied for several linked bindings while it has no name",
        advice: "Give the class a name.",
      });
    }
    const classes = ["", ...suffixes].map((suffix) => this.names.local(template, suffix));
    editor.patch.insert(statement.end, `\n${shareInstances(output)}([${classes.join(", ")}]);`);
  }
}
