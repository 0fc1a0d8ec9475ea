import type ts from "typescript";
import { memo } from "../../../source/files.js";
import { importedBy } from "../../../source/imports.js";
import { accessedName, isIdentifierName, isMemberAccess, splitPath, unwrap } from "../../../source/syntax.js";
import { resolveExport } from "../../analyse/names.js";
import { templateOf, type Template } from "../../analyse/templates.js";
import { followAlias, initialValueOf, resolveValue } from "../../analyse/values.js";
import { dot, quote } from "../edits.js";
import type { Output } from "../output.js";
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

  /** How to write the copy of the template that `node` names, at `place`. */
  of(node: ts.Expression, target: Template, suffix: string, place: ts.Node = node): string | undefined {
    const { output } = this;
    const { context } = output;
    const { ts, module } = context;
    const expression = unwrap(ts, node);
    if (target.module === module && target.kind !== "method") return this.local(target, suffix);

    if (isMemberAccess(ts, expression)) {
      const owner = resolveValue(context, module, expression.expression);
      const { root } = splitPath(ts, expression);
      const find = (at: ts.Node): ts.Node | undefined => module.scopes.find(root.getText(), at, "value")[0];
      const holdsCopies =
        owner?.kind === "module" ||
        (owner?.kind === "declared" && target.kind === "method" && isClass(output, owner.nodes));
      if (holdsCopies && find(place) === find(root))
        return expression.expression.getText() + dot(accessedName(ts, expression)! + suffix);
    }
    const [declaration] = ts.isIdentifier(expression) ? module.scopes.find(expression.text, expression, "value") : [];
    const imported = declaration && importedBy(ts, declaration);
    if (imported && imported.name !== "=")
      return output.import(imported.specifier, imported.name + suffix, expression.getText() + suffix);
    const aliased = declaration && initialValueOf(context, declaration);
    if (aliased) return this.of(aliased, target, suffix, place);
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
    const { ts, module, workspace } = context;
    for (const [name, [node]] of module.exports) {
      const entity = name === "export=" ? undefined : resolveExport(context, module, name, "value");
      const target = entity?.typeOnly ? undefined : templateOf(context, followAlias(context, entity));
      if (!target || target.module.source.isDeclarationFile) continue;
      const { path } = target.module;
      const settings = workspace.isBuiltElsewhere(path)
        ? workspace.solution.ownerOf(path).settings
        : workspace.solution.settingsOf(path);
      if (settings?.mode !== "production") continue;
      const imported = importedBy(ts, node!);
      const named = ts.isExportSpecifier(node!)
        ? (node.propertyName ?? node.name)
        : ((node as ts.NamedDeclaration).name ?? initialValueOf(context, node!));
      for (const variant of variantsOf(context, target, settings).slice(1)) {
        const suffix = suffixOf(target, variant, settings);
        const exported = exportName(name + suffix);
        if (imported) {
          output.append(
            `export { ${exportName(imported.name + suffix)} as ${exported} } from ${quote(imported.specifier)};`,
          );
          continue;
        }
        let local = this.of((named ?? node) as ts.Expression, target, suffix);
        if (local !== undefined && !isIdentifierName(local))
          local = output.helper(exported, name + suffix, (alias) => `const ${alias} = ${local};`);
        output.append(`export { ${local === exported ? local : `${local} as ${exported}`} };`);
      }
    }
  }
}

const exportName = (name: string): string => (isIdentifierName(name) ? name : quote(name));

function isClass({ context }: Output, nodes: readonly ts.Node[]): boolean {
  return nodes.some((node) => context.ts.isClassLike(initialValueOf(context, node) ?? node));
}
