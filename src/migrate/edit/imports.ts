import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { memo } from "../../source/files.js";
import { importedBy, namedElements, specifierOf } from "../../source/imports.js";
import { freeName, identifiersIn } from "../names.js";
import type { Folder } from "../plan/folders.js";
import { startWithComments } from "./comments.js";
import type { Edits } from "./edits.js";
import { braced, isPath, specifier, type Style } from "./style.js";

interface Wanted {
  readonly module: string;
  /** An export, `default` or `*`. */
  readonly name: string;
  readonly local: string;
  readonly isType: boolean;
}

/** The imports that a file gains, under names that nothing in it has. */
export class Imports {
  readonly #wanted = new Map<string, Wanted>();
  readonly #known = new Map<string, string>();
  readonly #taken: Set<string>;
  readonly #declared: Map<string, number> = new Map();

  /** `file` is nothing for one that does not exist yet. */
  constructor(
    private readonly path: string,
    private readonly file: Analysis | undefined,
    private readonly style: Style,
    reserved: Iterable<string> = [],
  ) {
    const identifiers = file ? identifiersIn(file.ts, file.module.source) : [];
    this.#taken = new Set([...identifiers.map(({ text }) => text), ...reserved]);
    for (const node of identifiers) {
      const isDeclared = (node.parent as ts.NamedDeclaration).name === node;
      if (isDeclared) this.#declared.set(node.text, (this.#declared.get(node.text) ?? 0) + 1);
    }
  }

  /** Takes a module-level name. */
  claim(wanted: readonly string[]): string {
    const name = freeName(wanted, (one) => this.#taken.has(one));
    this.#taken.add(name);
    return name;
  }

  /** The local name for an export of `module`, which is a path or a specifier. */
  name(module: string, name: string, wanted: readonly string[], isType: boolean): string {
    const key = [module, name, isType].join("\0");
    return memo(this.#known, key, () => {
      const known = (isType && this.#known.get([module, name, false].join("\0"))) || this.#own(module, name, isType);
      if (known) return known;
      const local = this.claim(wanted);
      this.#wanted.set(key, { module, name, local, isType });
      return local;
    });
  }

  access(): string {
    return this.name("policybind", "policy", ["policy", "usePolicy"], false);
  }

  handle(): string {
    return this.name("policybind", "Handle", ["Handle", "PolicyHandle"], true);
  }

  policy({ typeName, pathOf }: Folder): string {
    return this.name(pathOf("policy"), typeName, [typeName, `${typeName}Policy`], true);
  }

  #own(module: string, name: string, isType: boolean): string | undefined {
    if (!this.file) return undefined;
    const { ts, workspace, trail } = this.file;
    for (const statement of this.file.module.source.statements) {
      const written = ts.isExportDeclaration(statement) ? undefined : specifierOf(ts, statement);
      if (written === undefined) continue;
      if (module !== (isPath(module) ? workspace.resolve(written, this.path, trail) : written)) continue;
      const clause = (statement as ts.ImportDeclaration).importClause;
      for (const node of [statement, clause, clause?.namedBindings, ...(namedElements(ts, statement) ?? [])]) {
        const imported = node && importedBy(ts, node);
        const local = (node as ts.NamedDeclaration | undefined)?.name?.getText();
        const fits = imported?.name === name && (isType || !imported.typeOnly);
        // A name that is declared twice is hidden somewhere.
        if (fits && local && (this.#declared.get(local) === 1 || !/^policybind$|\/policy\./.test(module))) return local;
      }
    }
    return undefined;
  }

  /** The statements to add, by module: packages first. */
  statements(): Map<string, string[]> {
    const { style } = this;
    const byModule = new Map<string, Wanted[]>();
    for (const wanted of this.#wanted.values()) memo(byModule, wanted.module, (): Wanted[] => []).push(wanted);
    const sorted = [...byModule].sort(([a], [b]) => Number(isPath(a)) - Number(isPath(b)) || (a < b ? -1 : 1));
    const linesFor = (module: string, all: Wanted[]): string[] => {
      const from = specifier(style, this.path, module);
      const named = all.filter(({ name }) => !["*", "=", "default"].includes(name));
      const isAllTypes = named.every(({ isType }) => isType);
      const joined = isAllTypes ? undefined : all.find(({ name, isType }) => name === "default" && !isType);
      const lines = all
        .filter((one) => !named.includes(one) && one !== joined)
        .map(({ name, local, isType }) => {
          const head = `import ${isType ? "type " : ""}`;
          if (name === "=") return `${head}${local} = require(${from})`;
          return `${head}${name === "*" ? "* as " : ""}${local} from ${from}`;
        });
      const elements = named
        .sort((a, b) => Number(a.isType) - Number(b.isType) || (a.name < b.name ? -1 : 1))
        .map(
          ({ name, local, isType }) =>
            (isType && !isAllTypes ? "type " : "") + (name === local ? name : `${name} as ${local}`),
        );
      const head = isAllTypes ? "type " : joined ? `${joined.local}, ` : "";
      if (named.length > 0) lines.push(`import ${head}${braced(style, elements)} from ${from}`);
      return lines.map((line) => line + style.semicolon);
    };
    return new Map(sorted.map(([module, all]) => [module, linesFor(module, all)]));
  }
}

/** Adds lines after the imports that open a file or, if there are none, before its code. */
export function insertAtTop(file: Analysis, edits: Edits, { newLine }: Style, lines: readonly string[]): void {
  if (lines.length === 0) return;
  const { ts, module } = file;
  const { statements } = module.source;
  const isImport = (statement: ts.Statement): boolean =>
    !ts.isExportDeclaration(statement) && specifierOf(ts, statement) !== undefined;
  const isDirective = (statement: ts.Statement): boolean =>
    ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
  const count = statements.findIndex((statement) => !isImport(statement) && !isDirective(statement));
  const last = statements[(count < 0 ? statements.length : count) - 1];
  const text = lines.join(newLine);
  if (last) {
    const lineEnd = edits.endOfLineAfter(last.end);
    const gap = isImport(last) ? "" : newLine;
    // From the start of the next line, so that the last import can be removed together with its own.
    const lineBreak = lineEnd === undefined ? "" : /^(?:\r\n|\r|\n)?/.exec(module.text.slice(lineEnd))![0];
    if (lineBreak) edits.insert(lineEnd! + lineBreak.length, gap + text + newLine);
    else edits.insert(lineEnd ?? last.end, newLine + text + newLine);
    return;
  }
  edits.insert(statements[0] ? startWithComments(file, statements[0]) : module.text.length, text + newLine + newLine);
}
