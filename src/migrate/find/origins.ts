import { isBuiltin } from "node:module";
import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { importedBy } from "../../source/imports.js";
import type { Module } from "../../source/module.js";
import { isInstalled } from "../../source/paths.js";
import { changingProperties } from "../../source/platform.js";
import {
  accessedName,
  isAmbient,
  isConst,
  isMemberAccess,
  loadedSpecifier,
  propertyName,
  unwrap,
} from "../../source/syntax.js";
import { nameOfApi, systemAreaOf } from "../../system-apis.js";
import type { Apis } from "./apis.js";
import { mayLoadEarly } from "./lazy-loads.js";
import { apiOf, isWholeModule, type Origin, type Root } from "./model.js";

export function extend(origin: Origin, name: string): Origin {
  // What is read from `await import()` is best written as a named import.
  if (origin.hoisted && origin.root.name === "*") {
    const root = { module: origin.root.module, name, localName: name };
    return { ...origin, root, source: { root, path: [] } };
  }
  const source = { root: origin.source.root, path: [...origin.source.path, name] };
  return { ...origin, path: [...origin.path, name], source };
}

const rooted = (root: Root, aliases: ts.Node[] = [], source: Root = root): Origin => ({
  root,
  path: [],
  source: { root: source, path: [] },
  aliases,
  isLazy: false,
});

export function isExported({ ts, module }: Analysis, declaration: ts.Node): boolean {
  const name = (declaration as ts.NamedDeclaration).name?.getText();
  const exports = (node: ts.Node): boolean =>
    node === declaration ||
    (ts.isExportSpecifier(node) && !importedBy(ts, node) && (node.propertyName ?? node.name).text === name);
  return isModuleLevel(ts, declaration) && [...module.exports.values()].some((nodes) => nodes.some(exports));
}

export const isModuleLevel = (ts: Analysis["ts"], declaration: ts.Node): boolean =>
  ts.isSourceFile(ts.findAncestor(declaration, (at) => ts.isStatement(at) || ts.isFunctionLike(at))!.parent);

/** Works out, for one file, which import or global an expression reads. */
export class Origins {
  readonly #declared = new Map<ts.Node, Origin | undefined>();

  constructor(
    private readonly file: Analysis,
    private readonly apis: Apis,
    /** APIs that some code assigns, so that a copy taken earlier is not the same as the API. */
    private readonly assigned: ReadonlySet<string>,
    private readonly isPortable: boolean,
  ) {}

  of(expression: ts.Expression): Origin | undefined {
    const { ts, module } = this.file;
    const node = unwrap(ts, expression);
    if (ts.isIdentifier(node)) {
      const [declaration] = module.scopes.find(node.text, node, "value", (one) => isAmbient(ts, one));
      return declaration ? this.ofAlias(declaration) : rooted({ name: node.text, localName: node.text });
    }
    if (!isMemberAccess(ts, node)) return this.#ofLoad(node);
    const name = accessedName(ts, node);
    if (name === undefined) return undefined;
    const object = unwrap(ts, node.expression);
    const [declaration] = ts.isIdentifier(object) ? module.scopes.find(object.text, object, "value") : [];
    const owner = this.of(object);
    if (owner) return extend(owner, name);
    // A namespace of the project's may re-export an API.
    return declaration && ts.isNamespaceImport(declaration) ? this.#ofImport(declaration, name) : undefined;
  }

  /** The origin of a name that is only another way to spell an API. Nothing for an ordinary variable. */
  ofAlias(declaration: ts.Node): Origin | undefined {
    if (!this.#declared.has(declaration)) {
      // Set first, for a constant that is defined by itself.
      this.#declared.set(declaration, undefined);
      this.#declared.set(declaration, this.#ofImport(declaration) ?? this.#ofConstant(declaration));
    }
    return this.#declared.get(declaration);
  }

  #ofLoad(node: ts.Expression): Origin | undefined {
    const { ts, workspace, module, trail } = this.file;
    const specifier = loadedSpecifier(ts, node)?.text;
    const name = specifier === undefined ? undefined : this.#moduleName(specifier, module);
    if (name === undefined || !this.#isApi(name)) return undefined;
    const statement = ts.findAncestor(node, (at) => ts.isStatement(at) || ts.isFunctionLike(at))!;
    const isImport =
      ts.isCallExpression(node) &&
      ts.isVariableStatement(statement) &&
      ts.isSourceFile(statement.parent) &&
      workspace.isCommonJs(module.path, trail);
    const required = rooted({ module: name, name: "=", localName: "" });
    if (isImport) return required;
    if (!isBuiltin(name) || !mayLoadEarly(this.file, node, this.isPortable)) return { ...required, isLazy: true };
    return { ...(ts.isCallExpression(node) ? required : rooted({ ...required.root, name: "*" })), hoisted: node };
  }

  #moduleName(specifier: string, importer: Module): string {
    const path = this.file.workspace.resolve(specifier, importer.path, this.file.trail);
    return path === undefined || isInstalled(path) ? specifier : path;
  }

  #isApi(module: string): boolean {
    return isBuiltin(module) || this.apis.addedModule(module) !== undefined;
  }

  #ofImport(declaration: ts.Node, property?: string): Origin | undefined {
    const { file } = this;
    const imported = importedBy(file.ts, declaration);
    if (!imported || imported.typeOnly) return undefined;
    const localName = property ?? (declaration as ts.NamedDeclaration).name!.getText();
    const name = property ?? imported.name;
    const root = { module: this.#moduleName(imported.specifier, file.module), name, localName };
    const seen = new Set<string>();
    for (let at = root; !seen.has(at.module + at.name);) {
      if (this.#isApi(at.module)) return rooted(root, [declaration], at);
      seen.add(at.module + at.name);
      const owner = isWholeModule(at.name) || !/^(?:\/|[a-z]:)/i.test(at.module) ? undefined : file.load(at.module);
      const hop = owner && (file.nextHop(owner, at.name) ?? this.#defaultHop(owner, at.name));
      if (!hop) break;
      at = { module: this.#moduleName(hop.specifier, owner), name: hop.name, localName };
    }
    return undefined;
  }

  /** `import fs from "fs"; export default fs;` */
  #defaultHop(owner: Module, name: string): { specifier: string; name: string } | undefined {
    const { ts } = this.file;
    const [node] = owner.exports.get(name) ?? [];
    if (!node || !ts.isExportAssignment(node) || !ts.isIdentifier(node.expression)) return undefined;
    const [local] = owner.scopes.find(node.expression.text, node, "value");
    return local && importedBy(ts, local);
  }

  /** What a `const`, or an element of its pattern, was read from, whether or not its name can stand for that. */
  readBy(node: ts.Node): Origin | undefined {
    const { ts } = this.file;
    if (ts.isVariableDeclaration(node)) {
      const isPlain = isConst(ts, node) && (!node.type || ts.isImportTypeNode(node.type));
      return isPlain && node.initializer ? this.of(node.initializer) : undefined;
    }
    if (!ts.isBindingElement(node) || !ts.isObjectBindingPattern(node.parent) || node.dotDotDotToken) return undefined;
    const name = propertyName(ts, node.propertyName ?? node.name);
    const owner = this.readBy(node.parent.parent);
    return owner && name !== undefined && this.apis.isContainer(apiOf(owner.source)) ? extend(owner, name) : undefined;
  }

  #ofConstant(node: ts.Node): Origin | undefined {
    const { ts } = this.file;
    const origin = ts.isBindingElement(node) && node.initializer ? undefined : this.readBy(node);
    if (!origin || !(this.apis.isContainer(apiOf(origin.source)) || this.#isImportByOtherMeans(node, origin))) {
      return undefined;
    }
    const isUnnamed = origin.root.localName === "" && origin.path.length === 0;
    const root = isUnnamed ? { ...origin.root, localName: (node as ts.NamedDeclaration).name!.getText() } : origin.root;
    return { ...origin, root, aliases: [...origin.aliases, node] };
  }

  /**
   * `const { readFile } = fs.promises` at the top of a file is an import in all but name. `const { setTimeout } =
   * globalThis` is not: that is how code keeps the original when the global is replaced.
   */
  #isImportByOtherMeans(node: ts.Node, origin: Origin): boolean {
    const { ts } = this.file;
    if (origin.isLazy) return true;
    const api = apiOf(origin.source);
    const name = nameOfApi(api);
    return (
      ts.isBindingElement(node) &&
      (systemAreaOf(api, "read") !== undefined || this.apis.addedAt(api) !== undefined) &&
      name.includes(".") &&
      isModuleLevel(ts, node) &&
      !isExported(this.file, node) &&
      !changingProperties.has(origin.path.at(-1)!) &&
      !this.assigned.has(name)
    );
  }
}
