// Where a value comes from, in one spelling, however it was imported, renamed or destructured on the way.
import type ts from "typescript";
import type { Analysis, Entity, Target } from "../../compiler/inspect.js";
import { importedBy } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import { isAmbient, isConst, loadedSpecifier, propertyName, splitPath, unwrap } from "../../source/syntax.js";
import { normaliseApi, type Api } from "../../system-apis.js";

/** An `Api` whose module, unless it is built in or cannot be found, is the path of the file that declares the value. */
export type Origin = Api;

/** Whether to follow a `const` to what it was read from. */
export type Follows = (declaration: ts.VariableDeclaration | ts.BindingElement) => boolean;

type Path = readonly string[];

export class Origins {
  readonly #following = new Set<ts.Node>();

  constructor(
    private readonly context: Analysis,
    private readonly follows: Follows = () => true,
  ) {}

  ofTarget({ root, path }: Target): Origin | undefined {
    return "global" in root
      ? normaliseApi({ path: [root.global, ...path] })
      : this.#ofImport(root.importer, root.specifier, root.name, path);
  }

  ofExpression(module: Module, expression: ts.Expression, more: Path = []): Origin | undefined {
    const { ts } = this.context;
    const { root, path: own } = splitPath(ts, expression);
    const path = [...own, ...more];
    const specifier = loadedSpecifier(ts, root)?.text;
    if (specifier !== undefined) return this.#ofImport(module, specifier, "*", path);
    if (ts.isMetaProperty(root)) return { path: [root.getText(), ...path] };
    if (!ts.isIdentifier(root)) return undefined;
    const [declaration] = module.scopes.find(root.text, root, "value");
    return !declaration || isAmbient(ts, declaration)
      ? normaliseApi({ path: [root.text, ...path] })
      : this.#ofDeclaration(module, declaration, path);
  }

  /** What a `const`, or one element of a destructuring `const`, is read from. */
  ofInitialiser(module: Module, node: ts.Node, path: Path = []): Origin | undefined {
    const { ts } = this.context;
    if (ts.isBindingElement(node)) {
      const isNamed = ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken;
      const name = isNamed ? propertyName(ts, node.propertyName ?? node.name) : undefined;
      return name === undefined ? undefined : this.ofInitialiser(module, node.parent.parent, [name, ...path]);
    }
    const value = ts.isVariableDeclaration(node) && node.initializer ? unwrap(ts, node.initializer) : undefined;
    return value && this.#ofValue(module, value, path);
  }

  #ofValue(module: Module, value: ts.Expression, path: Path): Origin | undefined {
    const { ts } = this.context;
    if (ts.isObjectLiteralExpression(value)) {
      const property = value.properties.findLast(({ name }) => name && propertyName(ts, name) === path[0]);
      const held = property && (ts.isPropertyAssignment(property) ? property.initializer : undefined);
      const named = held ?? (property && ts.isShorthandPropertyAssignment(property) ? property.name : undefined);
      return named && this.#ofValue(module, unwrap(ts, named), path.slice(1));
    }
    if (!ts.isCallExpression(value) || loadedSpecifier(ts, value)) return this.ofExpression(module, value, path);
    const { root, path: names } = splitPath(ts, value.expression);
    if (names.at(-1) === "bind" && ts.isPropertyAccessExpression(value.expression)) {
      return this.ofExpression(module, value.expression.expression, path);
    }
    const callee = ts.isIdentifier(root) ? this.ofExpression(module, value.expression) : undefined;
    const isPromisified = callee?.module === "util" && callee.path.join() === "promisify";
    return isPromisified && value.arguments[0] ? this.ofExpression(module, value.arguments[0], path) : undefined;
  }

  #ofDeclaration(module: Module, node: ts.Node, path: Path): Origin | undefined {
    const { ts } = this.context;
    if (this.#following.has(node)) return undefined;
    this.#following.add(node);
    try {
      const imported = importedBy(ts, node);
      if (imported) return this.#ofImport(module, imported.specifier, imported.name, path);
      const isAlias = (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) && isConst(ts, node);
      const source = ts.isExportAssignment(node)
        ? this.#ofValue(module, unwrap(ts, node.expression), path)
        : isAlias && this.follows(node) && this.ofInitialiser(module, node, path);
      if (source) return source;
      const isLocal = ts.findAncestor(node.parent, (at) => ts.isFunctionLike(at) || ts.isBlock(at));
      const name = propertyName(ts, (node as ts.NamedDeclaration).name) ?? "default";
      return isLocal ? undefined : { module: module.path, path: [name, ...path] };
    } finally {
      this.#following.delete(node);
    }
  }

  #ofImport(importer: Module, specifier: string, name: string, more: Path): Origin | undefined {
    const path = name === "*" || name === "=" ? more : [name, ...more];
    const module = this.context.moduleOf(specifier, importer);
    return module ? this.#ofExport(module, path) : normaliseApi({ module: specifier, path });
  }

  #ofExport(module: Module, [name, ...rest]: Path): Origin | undefined {
    if (name === undefined) return { module: module.path, path: [] };
    // A CommonJS module is the same object under every kind of import.
    if (module.exports.has("export="))
      return { module: module.path, path: name === "default" ? rest : [name, ...rest] };
    const entity: Entity | undefined = this.context.resolveExport(module, name, "value");
    if (!entity) return { module: module.path, path: [name, ...rest] };
    if (entity.kind === "module") return this.#ofExport(entity.module, rest);
    if (entity.kind === "declared") return this.#ofDeclaration(entity.module, entity.nodes[0]!, rest);
    return this.#ofImport(module, entity.specifier, entity.name, rest);
  }
}
