import type ts from "typescript";
import type { Analysis, Generic } from "../../compiler/inspect.js";
import { memo } from "../../source/files.js";
import { isInside } from "../../source/syntax.js";
import { freeName, namesIn } from "../names.js";
import type { Folder } from "../plan/folders.js";
import { sortFolders, type Plan } from "../plan/index.js";
import { addedPolicies, type Template } from "../plan/templates.js";
import type { Edits } from "./edits.js";
import type { Imports } from "./imports.js";
import type { Style } from "./style.js";

interface Editor {
  readonly plan: Plan;
  readonly file: Analysis;
  readonly edits: Edits;
  readonly imports: Imports;
  readonly style: Style;
}

/** Names policy parameters, and declares them. */
export class Parameters {
  readonly #names = new Map<Template, string>();

  constructor(private readonly editor: Editor) {}

  /** The parameter through which code in `template` reaches a policy. */
  nameFor(template: Template, folder: Folder): string {
    const existing = template.covered.get(folder) ?? template.parameters[0];
    return existing?.name ?? memo(this.#names, template, () => this.#free(template, ["T", "P", "TPolicy"]));
  }

  #signaturesOf({ file, owner }: Template): Generic[] {
    return file.ts.isClassLike(owner) ? [owner] : file.overloadsOf(owner);
  }

  #free(template: Template, wanted: string[]): string {
    const taken = namesIn(template.file.ts, ...this.#signaturesOf(template));
    return freeName(wanted, (name) => taken.has(name));
  }

  /** Call this last: a parameter that nothing names may need another name. */
  declare(template: Template): void {
    const { edits, plan, file, imports } = this.editor;
    const names = sortFolders(addedPolicies(template)).map((folder) => imports.policy(folder));
    const added = names.join(" & ");
    const { programs, manifest } = plan.codebase;
    if (manifest.hasLinter && !this.#names.has(template) && template.parameters.length === 0) this.#handOn(template);
    const unnamed = programs.options.noUnusedParameters || manifest.hasLinter ? ["_T", "_P"] : ["T", "P", "TPolicy"];
    const name = this.#names.get(template) ?? this.#free(template, unnamed);
    for (const signature of this.#signaturesOf(template)) {
      const [existing] = file.policyParametersOf(file.module, signature);
      // A function's only parameter falls back on its constraint, so a long one need not be written twice.
      const hasDefault = names.length < 3 || signature.typeParameters !== undefined || file.ts.isClassLike(signature);
      if (!existing) this.#append(signature, `${name} extends ${added}${hasDefault ? ` = ${added}` : ""}`);
      for (const type of [existing?.node.constraint, existing?.node.default])
        if (type) edits.insert(type.end, ` & ${added}`);
    }
  }

  /** A parameter that is only inherited looks unused to a linter, so the calls that can name it do. */
  #handOn(template: Template): void {
    const { edits, plan, file } = this.editor;
    const { ts } = file;
    for (const { node, target } of plan.found.references) {
      if (!isInside(node, template.owner) || plan.concessions.pinned.has(node)) continue;
      const policies = [...(plan.templates.of(target)?.policies ?? [])];
      const call = node.parent;
      const isCalled = ts.isCallOrNewExpression(call) && call.expression === node && !ts.isOptionalChain(call);
      const hasOwn = (ts.isClassLike(target) ? [target] : file.overloadsOf(target)).some((one) => one.typeParameters);
      const isCovered = policies.length > 0 && policies.every((one) => template.policies.has(one));
      if (
        isCalled &&
        !hasOwn &&
        isCovered &&
        target !== template.owner &&
        plan.templates.around(file, node) === template
      ) {
        edits.insert(node.end, `<${this.nameFor(template, policies[0]!)}>`);
      }
    }
  }

  /** Last, and with a default, so that calls with and without type arguments stay as they are. */
  #append(signature: Generic, parameter: string): void {
    const { edits, style, file } = this.editor;
    const { ts } = file;
    const last = signature.typeParameters?.at(-1);
    if (last) {
      const gap = edits.startsLine(last.getStart()) ? style.newLine + edits.indentAt(last.getStart()) : " ";
      const { hasTrailingComma, end } = signature.typeParameters!;
      const lineEnd = gap === " " ? undefined : edits.endOfLineAfter(end);
      if (hasTrailingComma && lineEnd !== undefined) edits.insert(lineEnd, `${gap}${parameter},`);
      else edits.insert(last.end, `,${gap}${parameter}`);
      return;
    }
    const child = (kind: ts.SyntaxKind): ts.Node | undefined =>
      signature.getChildren().find((one) => one.kind === kind);
    if (ts.isClassLike(signature)) {
      return edits.insert((signature.name ?? child(ts.SyntaxKind.ClassKeyword)!).end, `<${parameter}>`);
    }
    const parenthesis = child(ts.SyntaxKind.OpenParenToken);
    if (parenthesis) return edits.insert(parenthesis.getStart(), `<${parameter}>`);
    const only = signature.parameters[0]!;
    edits.replaceNode(only, `<${parameter}>(${only.getText()})`);
  }
}
