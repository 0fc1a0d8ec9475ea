import { existsSync } from "node:fs";
import type ts from "typescript";
import { createDiagnostic, positionIn } from "../source/diagnostic.js";
import { Module } from "../source/module.js";
import { unwrap } from "../source/syntax.js";
import { catalogue } from "./catalogue.js";
import type { Draft, DraftFile } from "./draft.js";
import { lineEndOf, propertyIn, splice, withItem } from "./literals.js";

/** The path of a tool's configuration module, such as vite.config.ts. */
export function findConfigModule(folder: string, tool: string): string | undefined {
  return ["ts", "mts", "cts", "js", "mjs", "cjs"]
    .map((extension) => `${folder}/${tool}.config.${extension}`)
    .find((path) => existsSync(path));
}

/** A module that exports a tool's configuration as an object literal, perhaps through `defineConfig` or a `const`. */
export class ConfigModule {
  readonly file: DraftFile;

  constructor(
    private readonly draft: Draft,
    path: string,
  ) {
    this.file = draft.file(path);
  }

  #parse(): Module {
    return new Module(this.draft.ts, this.file.path, this.file.text);
  }

  /** A string literal, with the quotes that the file prefers. */
  quote(text: string): string {
    const double = JSON.stringify(text);
    const prefersSingle = /(?:\bfrom |\brequire\(|: )(["'])/.exec(this.file.text)?.[1] === "'";
    return prefersSingle && !/['"]/.test(text) ? `'${double.slice(1, -1)}'` : double;
  }

  #exported({ source }: Module): ts.Expression | undefined {
    const { ts } = this.draft;
    for (const statement of source.statements) {
      if (ts.isExportAssignment(statement)) return statement.expression;
      const assignment = ts.isExpressionStatement(statement) ? statement.expression : undefined;
      if (assignment && ts.isBinaryExpression(assignment) && assignment.left.getText() === "module.exports") {
        return assignment.right;
      }
    }
    return undefined;
  }

  #objectOf(module: Module, expression: ts.Expression | undefined, depth = 0): ts.ObjectLiteralExpression | undefined {
    const { ts } = this.draft;
    if (!expression || depth > 8) return undefined;
    const node = unwrap(ts, expression);
    const inner = (next: ts.Expression | undefined): ts.ObjectLiteralExpression | undefined =>
      this.#objectOf(module, next, depth + 1);
    if (ts.isObjectLiteralExpression(node)) return node;
    if (ts.isCallExpression(node)) {
      return /^define\w+$/.test(node.expression.getText()) ? inner(node.arguments[0]) : undefined;
    }
    if (ts.isArrowFunction(node)) return ts.isBlock(node.body) ? undefined : inner(node.body);
    const [declaration] = ts.isIdentifier(node) ? module.scopes.find(node.text, node, "value") : [];
    return declaration && ts.isVariableDeclaration(declaration) ? inner(declaration.initializer) : undefined;
  }

  /** Puts `item` first in the array or object at `key`. It gives false, and changes nothing, where it cannot be sure. */
  prepend(key: string, kind: "array" | "object", item: string): boolean {
    const { ts } = this.draft;
    const module = this.#parse();
    const object = this.#objectOf(module, this.#exported(module));
    if (!object) return false;
    const property = propertyIn(ts, object, key);
    // A spread may bring the same key, and then one of the two would be lost.
    if (object.properties.some((one) => ts.isSpreadAssignment(one) && one.pos > (property?.pos ?? -1))) return false;
    if (!property) {
      const value = kind === "array" ? `[${item}]` : `{ ${item} }`;
      this.file.text = withItem(module.source, object, `${key}: ${value}`, "last");
      return true;
    }
    const value = ts.isPropertyAssignment(property) ? unwrap(ts, property.initializer) : undefined;
    if (!value || !(ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value))) return false;
    this.file.text = withItem(module.source, value, item, "first");
    return true;
  }

  importDefault(name: string, specifier: string): void {
    const { ts } = this.draft;
    const module = this.#parse();
    const { statements, text } = module.source;
    const end = statements.some((statement) => statement.getText().endsWith(";")) ? ";" : "";
    const line = module.exports.has("default")
      ? `import ${name} from ${this.quote(specifier)}${end}`
      : `const ${name} = require(${this.quote(specifier)}).default${end}`;
    const isPrologue = (one: ts.Statement): boolean =>
      ts.isExpressionStatement(one) && ts.isStringLiteral(one.expression);
    const last = statements.findLast((one) => ts.isImportDeclaration(one) || isPrologue(one));
    if (last) {
      const comments = ts.getTrailingCommentRanges(text, last.end);
      this.file.text = splice(text, comments?.at(-1)?.end ?? last.end, lineEndOf(text) + line);
    } else this.file.text = splice(text, statements[0]!.getStart(module.source, false), line + lineEndOf(text));
  }

  askUser(tool: string, advice: string): void {
    const position = positionIn(this.file.path, this.file.text, this.#exported(this.#parse())?.getStart() ?? 0);
    this.draft.diagnostics.push(createDiagnostic(catalogue.manualStep, position, { tool, advice }));
  }
}
