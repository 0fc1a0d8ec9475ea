import type ts from "typescript";
import { memo } from "../../../source/files.js";
import { importedBy } from "../../../source/imports.js";
import {
  accessedName,
  contains,
  isIdentifierName,
  isMemberAccess,
  propertyName,
  splitPath,
  unwrap,
  type MemberAccess,
} from "../../../source/syntax.js";
import { resolveExport } from "../../analyse/names.js";
import { enclosingTemplates, templateOf, type Template } from "../../analyse/templates.js";
import { followAlias, heldBy, initialValueOf, resolveValue } from "../../analyse/values.js";
import { dot, quote } from "../edits.js";
import type { Output } from "../output.js";
import { ifTaken, isFromTable } from "./replacements.js";
import { suffixOf, variantsOf } from "./variants.js";

/**
 * Names the copies of templates. Wherever a module exports a template as `load`, it also exports each copy as `load`
 * plus its suffix, so that a copy travels the same imports and barrels as its template.
 */
export class CopyNames {
  readonly #locals = new Map<Template, Map<string, string>>();

  constructor(private readonly output: Output) {}

  /** The name of a copy of one of this file's templates. */
  local(template: Template, suffix: string): string {
    const names = memo(this.#locals, template, () => new Map<string, string>());
    return memo(
      names,
      suffix,
      () => (suffix === "" && template.localName?.text) || this.output.freshName(template.name + suffix),
    );
  }

  /** The same at `place`, where the template's own name, unlike a copy's, may be hidden. */
  localAt(place: ts.Node, template: Template, suffix: string): string | undefined {
    if (suffix !== "") return this.local(template, suffix);
    const { output } = this;
    const { localName, name } = template;
    if (!localName) {
      const what = "name itself with other bindings while the module has no name for it";
      return output.context.report("unsupportedTemplate", place, { name, what, advice: "Declare it as a constant." });
    }
    if (output.context.module.scopes.find(name, place, "value").includes(localName.parent)) return name;
    return `${output.helper(`own ${name}`, `${name}Itself`, (own) => `function ${own}() { return ${name}; }`)}()`;
  }

  /** The suffixes of a template's copies, wherever it is built. */
  suffixesOf(target: Template): string[] {
    const { context } = this.output;
    const { solution } = context.workspace;
    const { path, source } = target.module;
    const settings = context.workspace.isBuiltElsewhere(path)
      ? solution.ownerOf(path).settings
      : solution.settingsOf(path);
    if (source.isDeclarationFile || settings?.mode !== "production") return [];
    return variantsOf(context, target, settings)
      .slice(1)
      .map((variant) => suffixOf(target, variant, settings));
  }

  /** Whether the object of `access` has the copies of `target` beside it: a module, or the class of a static method. */
  holdsCopies(access: MemberAccess, target: Template): boolean {
    const { context } = this.output;
    const object = unwrap(context.ts, access.expression);
    const owner = resolveValue(
      context,
      context.module,
      context.ts.isExpressionWithTypeArguments(object) ? object.expression : object,
    );
    if (owner?.kind !== "declared") return owner?.kind === "module";
    const value = initialValueOf(context, owner.nodes[0]!);
    return (
      target.kind === "method" &&
      (!value || context.ts.isClassLike(value) || context.ts.isExpressionWithTypeArguments(value))
    );
  }

  /** How to write the copy of the template that `node` names, at `place`, which `editor` edits. */
  of(
    node: ts.Expression,
    target: Template,
    suffix: string,
    place: ts.Node = node,
    editor = this.output.editor,
  ): string | undefined {
    const { output } = this;
    const { context } = output;
    const { ts, module } = context;
    const expression = unwrap(ts, node);
    const isOwn = target.module === module && target.kind !== "method";
    if (isMemberAccess(ts, expression)) {
      const name = accessedName(ts, expression)!;
      const { root } = splitPath(ts, expression);
      const find = (at: ts.Node): ts.Node | undefined => module.scopes.find(root.getText(), at, "value")[0];
      if (this.holdsCopies(expression, target) && find(place) === find(root))
        return expression.expression.getText() + dot(name + suffix);
      // The copy can stand for a property that is never assigned, if it has no use for the object as `this`.
      const isAssigned = module.assignments.some(
        ({ left }) => splitPath(ts, left).root.getText().split("[")[0] === root.getText(),
      );
      const usesThis = target.kind !== "class" && contains(ts, target.node, ts.SyntaxKind.ThisKeyword);
      if (isOwn && !isAssigned && !usesThis) return this.localAt(place, target, suffix);
    } else if (isOwn) return this.localAt(place, target, suffix);

    const [declaration] = ts.isIdentifier(expression) ? module.scopes.find(expression.text, expression, "value") : [];
    if (
      declaration &&
      ts.isBindingElement(declaration) &&
      heldBy(context, module, declaration.parent.parent)?.kind === "module"
    ) {
      const { patch } = enclosingTemplates(context, declaration).length > 0 ? editor : output.editor;
      const key = propertyName(ts, declaration.propertyName ?? declaration.name) + suffix;
      return memo(
        context.memo("taken copies", patch, () => new Map<string, string>()),
        `${declaration.pos} ${key}`,
        () => {
          const local = output.freshName(expression.getText() + suffix);
          patch.insert(declaration.end, `, ${quote(key)}: ${local}`);
          return local;
        },
      );
    }
    const imported = declaration && importedBy(ts, declaration);
    if (imported && imported.name !== "=")
      return output.import(imported.specifier, imported.name + suffix, expression.getText() + suffix);
    const aliased = declaration && initialValueOf(context, declaration);
    if (aliased) return this.of(aliased, target, suffix, place, editor);
    return context.report("unsupportedTemplate", place, {
      name: target.name,
      what: "be reached this way with a linked binding other than the selected one",
      advice: "Name it through an import, a namespace or its class.",
    });
  }

  /** Exports the copies of every template that this file exports, its own or not. */
  exportCopies(): void {
    const { output } = this;
    const { context } = output;
    const { ts, module } = context;
    for (const [name, [node]] of module.exports) {
      const entity = name === "export=" ? undefined : resolveExport(context, module, name, "value");
      const target = entity?.typeOnly ? undefined : templateOf(context, followAlias(context, entity));
      if (!target) continue;
      const imported = importedBy(ts, node!);
      const named = ts.isExportSpecifier(node!)
        ? (node.propertyName ?? node.name)
        : ((node as ts.NamedDeclaration).name ?? initialValueOf(context, node!));
      for (const suffix of this.suffixesOf(target)) {
        const exported = exportName(name + suffix);
        if (imported) {
          output.append(
            `export { ${exportName(imported.name + suffix)} as ${exported} } from ${quote(imported.specifier)};`,
          );
          continue;
        }
        let local = this.of((named ?? node) as ts.Expression, target, suffix);
        // An exported pattern exports the copy that it takes.
        if (ts.isBindingElement(node!) && local === exported && target.module !== module) continue;
        if (local !== undefined && named && isFromTable(context, this, named as ts.Expression, target))
          local = ifTaken(output, this, named as ts.Expression, target, local);
        if (local !== undefined && !isIdentifierName(local))
          local = output.helper(exported, name + suffix, (alias) => `const ${alias} = ${local};`);
        output.append(`export { ${local === exported ? local : `${local} as ${exported}`} };`);
      }
    }
  }
}

const exportName = (name: string): string => (isIdentifierName(name) ? name : quote(name));
