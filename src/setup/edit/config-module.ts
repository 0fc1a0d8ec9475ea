import { existsSync } from "node:fs";
import type ts from "typescript";
import { createDiagnostic, positionIn } from "../../source/diagnostic.js";
import { Module } from "../../source/module.js";
import { unwrap } from "../../source/syntax.js";
import { catalogue } from "../catalogue.js";
import type { Draft, DraftFile } from "../draft.js";
import { quotedLike, withImport } from "./imports.js";
import { propertyIn, splice, withItem } from "./literals.js";
import { declarationOf, exportedBy, objectsOf, valueOf } from "./objects.js";

export const findModule = (stem: string): string | undefined =>
  ["ts", "mts", "cts", "js", "mjs", "cjs"].map((extension) => `${stem}.${extension}`).find((path) => existsSync(path));

/** The path of a tool's configuration module, such as vite.config.ts. */
export const findConfigModule = (folder: string, tool: string): string | undefined =>
  findModule(`${folder}/${tool}.config`);

/** Gives the expressions that hold a tool's options. */
export type Selector = (module: Module) => readonly ts.Node[];

export interface Addition {
  readonly key: string;
  readonly kind: "array" | "object" | "value";
  readonly item: string;
  readonly place?: "first" | "last";
}

/** Code that configures a tool with object literals. */
export class ConfigModule {
  readonly file: DraftFile;

  constructor(
    private readonly draft: Draft,
    path: string,
    private readonly select: Selector = (module) => exportedBy(draft.ts, module),
  ) {
    this.file = draft.file(path);
  }

  parse(): Module {
    return new Module(this.draft.ts, this.file.path, this.file.text);
  }

  quote(text: string): string {
    return quotedLike(this.file.text, text);
  }

  #objects(module: Module): ts.ObjectLiteralExpression[] | undefined {
    return objectsOf(this.draft.ts, module, this.select(module));
  }

  get isEmpty(): boolean {
    return this.select(this.parse()).length === 0;
  }

  /** The expressions at `key`, in each of the configurations. */
  valuesAt(key: string, module = this.parse()): ts.Node[] {
    const { ts } = this.draft;
    return (this.#objects(module) ?? []).flatMap((object) => {
      const property = propertyIn(ts, object, key);
      if (property && ts.isShorthandPropertyAssignment(property)) return valueOf(ts, module, property.name);
      return property && ts.isPropertyAssignment(property) ? valueOf(ts, module, property.initializer) : [];
    });
  }

  /** Makes the additions to every configuration. It gives false, and changes nothing, where it cannot be sure. */
  add(...additions: Addition[]): boolean {
    const { text } = this.file;
    const count = this.#objects(this.parse())?.length ?? 0;
    for (const addition of additions) {
      for (let index = 0; index < count; index++) {
        const module = this.parse();
        const edited = this.#with(module, this.#objects(module)![index]!, addition);
        this.file.text = edited ?? text;
        if (edited === undefined) return false;
      }
    }
    return count > 0;
  }

  #with(module: Module, object: ts.ObjectLiteralExpression, addition: Addition, depth = 0): string | undefined {
    const { ts } = this.draft;
    const { source } = module;
    const { key, kind, item, place = "first" } = addition;
    const joined = (other?: string): string => {
      const items = (place === "first" ? [item, other] : [other, item]).filter(Boolean).join(", ");
      return kind === "array" ? `[${items}]` : kind === "object" ? `{ ${items} }` : item;
    };
    const property = propertyIn(ts, object, key);

    // A spread may bring the same key, and then one of the two would be lost.
    const unknown: string[] = [];
    for (const spread of object.properties.filter(ts.isSpreadAssignment).toReversed()) {
      if (spread.pos < (property?.pos ?? -1)) break;
      const declaration = declarationOf(ts, module, spread.expression);
      // What a tool passes to its configuration function is the command line.
      if (declaration && ts.isParameter(declaration) && this.#isCalledByTool(declaration.parent)) continue;
      const inner = depth < 8 ? objectsOf(ts, module, [spread.expression]) : undefined;
      const mayHaveKey = (one: ts.ObjectLiteralExpression): boolean =>
        propertyIn(ts, one, key) !== undefined || one.properties.some(ts.isSpreadAssignment);
      if (!inner) unknown.push(spread.expression.getText());
      else if (!inner.some(mayHaveKey)) continue;
      else if (inner.length > 1 || unknown.length > 0 || !ts.isIdentifier(spread.expression)) return undefined;
      else return this.#with(module, inner[0]!, addition, depth + 1);
    }
    if (unknown.length > 0) {
      const [name] = unknown;
      if (property || unknown.length > 1 || !/^[\w$.]+(?:\(.*\))?$/.test(name!)) return undefined;
      const other = kind === "array" ? `...(${name}.${key} ?? [])` : `...${name}.${key}`;
      return withItem(
        source,
        object,
        `${key}: ${kind === "value" ? `${name}.${key} ?? ${item}` : joined(other)}`,
        "last",
      );
    }

    if (!property) return withItem(source, object, `${key}: ${joined()}`, "last");
    if (kind === "value" || property.getText().includes(item)) return source.text;
    if (ts.isShorthandPropertyAssignment(property)) {
      const isSure = ts.isArrayLiteralExpression(valueOf(ts, module, property.name)) || kind === "object";
      return splice(source.text, property.end, `: ${joined(isSure ? `...${key}` : `...(${key} ?? [])`)}`);
    }
    if (!ts.isPropertyAssignment(property)) return undefined;
    const value = unwrap(ts, property.initializer);
    if (ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value))
      return withItem(source, value, item, place);
    const text = property.initializer.getText();
    const isSure = ts.isCallExpression(value) || ts.isArrayLiteralExpression(valueOf(ts, module, value));
    const spread =
      isSure || kind === "object" ? `...${text}` : `...(${/^[\w$.?]+$/.test(text) ? text : `(${text})`} ?? [])`;
    return splice(
      source.text,
      property.initializer.getStart(),
      joined(ts.isStringLiteralLike(value) ? text : spread),
      property.end,
    );
  }

  #isCalledByTool({ parent }: ts.Node): boolean {
    const { ts } = this.draft;
    return (
      ts.isExportAssignment(parent) || (ts.isCallExpression(parent) && /^define/.test(parent.expression.getText()))
    );
  }

  importDefault(name: string, specifier: string): void {
    this.file.text = withImport(this.draft.ts, this.parse(), name, specifier);
  }

  askUser(tool: string, advice: string): void {
    const position = positionIn(this.file.path, this.file.text, this.select(this.parse())[0]?.getStart() ?? 0);
    this.draft.diagnostics.push(createDiagnostic(catalogue.manualStep, position, { tool, advice }));
  }
}
