import { isBuiltin } from "node:module";
import type ts from "typescript";
import { memo } from "../../source/files.js";
import { importedBy, isTypeOnlyStatement, namedElements, specifierOf } from "../../source/imports.js";
import { moduleLocals, standardGlobals } from "../../source/platform.js";
import { isIdentifierName } from "../../source/syntax.js";
import type { Binding } from "../analyse/bindings.js";
import type { Context } from "../analyse/context.js";
import type { Plan } from "../analyse/plan.js";
import type { Policy } from "../analyse/policies.js";
import { Editor, quote } from "./edits.js";
import { Patch } from "./patch.js";
import { specifierFor } from "./specifiers.js";

/** A binding that a file was wired to. */
export interface BindingUse {
  readonly policy: string;
  readonly binding: string;
  /** Nothing for a guard. */
  readonly file: string | undefined;
}

/** What a rewrite adds to a file besides its edits in place: names, imports and module-level helpers. */
export class Output {
  readonly editor: Editor;
  readonly bindings = new Map<string, BindingUse>();
  /** Import statements that are being changed, and so take no more names. */
  readonly editedImports = new Set<ts.Node>();
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();
  readonly #made = new Set<string>();
  /** By specifier, then by export name, `*` or `=`. An empty map imports for effect. */
  readonly #imports = new Map<string, Map<string, string>>();
  readonly #places = new Map<string, number>();
  readonly #helpers = new Map<string, string>();
  readonly #header: string[] = [];
  readonly #footer: string[] = [];

  constructor(
    readonly context: Context,
    readonly plan: Plan,
  ) {
    this.#taken = new Set(plan.names.keys());
    this.editor = this.newEditor();
  }

  /** An editor for a copy of some of the file. */
  newEditor(): Editor {
    return new Editor(this.context.ts, new Patch(), () => this.helper("tag", "$Tag", (name) => `var ${name};`));
  }

  /** A name like `wanted` that nothing in the file has or can hide. */
  freshName(wanted: string): string {
    const base = isIdentifierName(wanted) ? wanted : `_${wanted.replace(/[^\w$]/g, "_")}`;
    const isFree = (name: string): boolean =>
      !this.#taken.has(name) && !standardGlobals.has(name) && !moduleLocals.has(name) && !this.#isKeyword(name);
    let name = base;
    let count = this.#counts.get(base) ?? 0;
    while (!isFree(name)) name = `${base}$${++count}`;
    this.#counts.set(base, count);
    this.#taken.add(name);
    this.#made.add(name);
    return name;
  }

  /** Frees a name that the rewrite removes from the file altogether. */
  release(name: string): void {
    this.#taken.delete(name);
  }

  #isKeyword(name: string): boolean {
    const { ts } = this.context;
    const kind = ts.identifierToKeywordKind(ts.factory.createIdentifier(name));
    return kind !== undefined && (kind <= ts.SyntaxKind.LastFutureReservedWord || kind === ts.SyntaxKind.AwaitKeyword);
  }

  /** Keeps fresh names from hiding a global. False if one already does. */
  claimGlobal(name: string): boolean {
    this.#taken.add(name);
    return !this.#made.has(name);
  }

  /** The name of a declaration at the end of the file, added once. It must be hoisted: a function, or a bare `var`. */
  helper(key: string, wanted: string, declare: (name: string) => string): string {
    return memo(this.#helpers, key, () => {
      const name = this.freshName(wanted);
      this.append(declare(name));
      return name;
    });
  }

  /** Adds a statement that runs before the file's own. */
  prepend(statement: string): void {
    this.#header.push(statement);
  }

  append(statement: string): void {
    this.#footer.push(statement);
  }

  /** The local name for an export, `*` or `=`. With `usedAt`, the file's own import will do if it is in scope there. */
  import(specifier: string, name: string, wanted: string, usedAt?: ts.Node): string {
    const { ts, module } = this.context;
    const isSame = (declaration: ts.Node): boolean => {
      const imported = importedBy(ts, declaration);
      return imported?.specifier === specifier && imported.name === name && !imported.typeOnly;
    };
    const statements = usedAt ? this.#ownImports(specifier) : [];
    for (const statement of statements) {
      const clause = ts.isImportDeclaration(statement) ? statement.importClause : undefined;
      const candidates = [
        statement,
        clause,
        clause?.namedBindings,
        ...(clause ? (namedElements(ts, statement) ?? []) : []),
      ];
      const own = candidates.find((one) => one && (one as ts.NamedDeclaration).name && isSame(one)) as
        ts.NamedDeclaration | undefined;
      const local = own?.name!.getText();
      if (local && module.scopes.find(local, usedAt!, "value")[0] === own) return local;
    }
    return memo(this.importForEffect(specifier), name, () => this.freshName(wanted));
  }

  #ownImports(specifier: string): ts.Statement[] {
    const { ts, module } = this.context;
    return this.context.memo("own imports", specifier, () =>
      module.source.statements.filter((statement) => specifierOf(ts, statement) === specifier),
    );
  }

  importForEffect(specifier: string): Map<string, string> {
    return memo(this.#imports, specifier, () => new Map<string, string>());
  }

  /**
   * Has `specifier` imported where the file imports `policy`, if it does, as it would be by hand. That gives the user a
   * say in the order in which modules run.
   */
  placeWith(specifier: string, policy: Policy): void {
    const { ts, module } = this.context;
    if (isBuiltin(specifier) || this.#places.has(specifier)) return;
    for (const statement of module.source.statements) {
      const own = specifierOf(ts, statement);
      if (own === undefined && !(ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression)))
        return;
      if (own !== undefined && this.context.resolve(own, module) === policy.module.path) {
        return void this.#places.set(specifier, this.#lineBefore(statement));
      }
    }
  }

  /** The specifier for a binding. If there is none, that is reported at `usedAt`. */
  specifierOfBinding({ module, name, policy }: Binding, usedAt: ts.Node): string {
    const { context } = this;
    const specifier = specifierFor(context, module);
    if (specifier !== undefined) return (this.placeWith(specifier, policy), specifier);
    const owner = context.workspace.packageOf(module.path, context.trail)?.name ?? "its package";
    return (
      context.report("unimportableBinding", usedAt, { binding: name, policy: policy.folderName, package: owner }) ?? ""
    );
  }

  noteBinding(policy: string, binding: string, file: string | undefined): void {
    this.bindings.set([policy, binding, file].join("\0"), { policy, binding, file });
  }

  /** Where new imports go: after any shebang, directives and imports for effect, which may set up what a binding needs. */
  #headerPosition(): number {
    const { ts, module } = this.context;
    const staysFirst = (statement: ts.Statement): boolean =>
      ts.isExpressionStatement(statement)
        ? ts.isStringLiteral(statement.expression)
        : ts.isImportDeclaration(statement) && !statement.importClause;
    const first = module.source.statements.find((statement) => !staysFirst(statement));
    return first ? this.#lineBefore(first) : module.text.length;
  }

  #lineBefore(first: ts.Statement): number {
    const { ts, module } = this.context;
    // Comments stay with their statement, unless they head the file.
    const comment = first.pos > 0 ? ts.getLeadingCommentRanges(module.text, first.pos)?.[0] : undefined;
    const start = comment?.pos ?? first.getStart();
    return start - (/(?:^|\n)([ \t]*)$/.exec(module.text.slice(0, start))?.[1]?.length ?? 0);
  }

  /** Writes the imports and helpers into the file. */
  finish(): void {
    const { ts, module, workspace, trail } = this.context;
    const { patch } = this.editor;
    const asUrl = workspace.program && !workspace.isCommonJs(module.path, trail);
    const top = this.#headerPosition();
    const blocks = new Map<number, string[]>([[top, []]]);
    for (const [specifier, names] of this.#imports) {
      const lines = memo(blocks, this.#places.get(specifier) ?? top, () => []);
      // To Node, the specifier in an ES module is a URL.
      const from = quote(
        asUrl && specifier.startsWith(".") ? specifier.replace(/[%#?]/g, encodeURIComponent) : specifier,
      );
      const listed = [...names]
        .filter(([name]) => !["*", "=", "default"].includes(name))
        .map(([name, local]) => (name === local ? name : `${isIdentifierName(name) ? name : quote(name)} as ${local}`));
      const own = this.#ownImports(specifier).find(
        (statement) =>
          ts.isImportDeclaration(statement) &&
          !isTypeOnlyStatement(ts, statement) &&
          !this.editedImports.has(statement) &&
          namedElements(ts, statement)?.some((element) => !element.isTypeOnly),
      );
      if (own && listed.length > 0)
        patch.insert(namedElements(ts, own)!.at(-1)!.end, `, ${listed.splice(0).join(", ")}`);
      const clause = [names.get("default"), listed.length > 0 ? `{ ${listed.join(", ")} }` : undefined]
        .filter(Boolean)
        .join(", ");
      if (clause) lines.push(`import ${clause} from ${from};`);
      if (names.has("*")) lines.push(`import * as ${names.get("*")} from ${from};`);
      if (names.has("=")) lines.push(`import ${names.get("=")} = require(${from});`);
      if (names.size === 0) lines.push(`import ${from};`);
    }
    const newLine = module.text.includes("\r\n") ? "\r\n" : "\n";
    blocks.get(top)!.push(...this.#header);
    for (const [at, lines] of blocks) {
      const lead = at > 0 && !/[\r\n]/.test(module.text[at - 1]!) ? newLine : "";
      if (lines.length > 0) patch.insertFirst(at, lead + lines.join(newLine) + newLine);
    }
    if (this.#footer.length > 0) patch.insert(module.text.length, newLine + this.#footer.join(newLine) + newLine);
  }
}
