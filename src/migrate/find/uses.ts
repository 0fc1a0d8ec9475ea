import { isBuiltin } from "node:module";
import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { namedElements, specifierOf } from "../../source/imports.js";
import { nameOf, withoutExtension } from "../../source/paths.js";
import { namespaceGlobals } from "../../source/platform.js";
import { accessedName, accessOn, callOf, isWritten, outermost, walk } from "../../source/syntax.js";
import { nameOfApi, systemAreaOf, type Api } from "../../system-apis.js";
import type { Codebase } from "../codebase.js";
import { problem } from "../problems.js";
import type { Programs } from "../programs.js";
import type { Apis } from "./apis.js";
import { apiOf, type Origin, type Use } from "./model.js";
import { obstacleTo } from "./obstacles.js";
import { extend, isExported, Origins } from "./origins.js";
import { isCompared, isInspected, isReceiverOfNow, mayBeKept, walkValues } from "./positions.js";
import { needsReceiver } from "./receivers.js";
import { isTrivial } from "./trivia.js";
import { isFunctionIn, namesPromised, namesRead } from "./whole-modules.js";

/** What some of the code does with an API, which bears on all its other uses. */
interface Habits {
  /** The names of the APIs that it assigns. */
  readonly assigned: Set<string>;
  /** Those of the modules that it tells by their identity. */
  readonly compared: Set<string>;
}

export interface Findings extends Habits {
  readonly uses: Use[];
  /** Uses that cannot be moved. */
  readonly left: Diagnostic[];
  readonly notes: Diagnostic[];
}

/** Every use of the wanted APIs in `files`. */
export function findUses({ programs, manifest }: Codebase, files: readonly Analysis[], apis: Apis): Findings {
  const isPortable = manifest.targetsOtherPlatforms || !!programs.options.lib?.some((name) => /dom|worker/.test(name));
  const search = (known: Habits): Findings => {
    const findings: Findings = { uses: [], left: [], notes: [], assigned: new Set(), compared: new Set() };
    for (const file of files) {
      const origins = new Origins(file, apis, known.assigned, isPortable);
      new Finder(file, apis, programs, origins, known, findings).run();
    }
    return findings;
  };
  const first = search({ assigned: new Set(), compared: new Set() });
  return first.assigned.size + first.compared.size === 0 ? first : search(first);
}

const label = ({ module, path }: Api): string =>
  nameOfApi({ module: module && /^(?:\/|[a-z]:\/)/i.test(module) ? nameOf(withoutExtension(module)) : module, path });

class Finder {
  constructor(
    private readonly file: Analysis,
    private readonly apis: Apis,
    private readonly programs: Programs,
    private readonly origins: Origins,
    private readonly known: Habits,
    private readonly findings: Findings,
  ) {}

  run(): void {
    const { ts, module } = this.file;
    walkValues(ts, module.source, (node) => {
      const origin = this.origins.of(node);
      if (origin) return this.#follow(node, origin);
      const access = ts.isIdentifier(node) ? accessOn(ts, node) : undefined;
      const reExported = access && this.origins.of(access);
      if (reExported) this.#follow(access, reExported);
    });
    walk(ts, module.source, (node) => {
      const isPromise = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
      const [specifier] = isPromise && !ts.isAwaitExpression(outermost(ts, node).parent) ? node.arguments : [];
      const api = specifier && ts.isStringLiteralLike(specifier) && { module: specifier.text, path: [] };
      if (api && this.#policyOf(api)) this.findings.left.push(problem("lazilyLoaded", node, { api: label(api) }));
    });
    for (const statement of module.source.statements.filter(ts.isExportDeclaration)) {
      const specifier = specifierOf(ts, statement);
      const apis = specifier === undefined ? this.#passedOnBy(statement) : [{ module: specifier, path: [] }];
      const api = statement.isTypeOnly ? undefined : apis.find((one) => this.#policyOf(one));
      if (api) this.findings.notes.push(problem("reExport", statement, { module: label(api) }));
    }
  }

  /** The imports that `export { a, b }` names. */
  #passedOnBy(statement: ts.ExportDeclaration): Api[] {
    const { ts } = this.file;
    const origins = (namedElements(ts, statement) ?? []).map((one) => this.origins.of(one.propertyName ?? one.name));
    return origins.flatMap((origin) => (origin?.root.module === undefined ? [] : apiOf(origin.source)));
  }

  #policyOf(api: Api, use: "read" | "call-empty" = "read"): string | undefined {
    const policy = systemAreaOf(api, use) ?? this.apis.addedAt(api)?.added.policy;
    return policy !== undefined && this.apis.isWanted(policy, api) ? policy : undefined;
  }

  /** Goes down `a.b.c` as far as the member. */
  #follow(node: ts.Expression, origin: Origin): void {
    const { ts } = this.file;
    const api = apiOf(origin.source);
    const access = accessOn(ts, node);
    const name = access && accessedName(ts, access);
    const isContainer = this.apis.isContainer(api);
    // Its methods need it as `this`, so the member is the object, as it is in the stock clock.
    if (nameOfApi(api) === "performance" && (name === "now" || name === "timeOrigin")) {
      return this.#member(node, origin, this.#policyOf({ path: ["performance", name] }), `performance.${name}`);
    }
    if (access && name !== undefined && (isContainer || this.#isNamespaceGlobal(api))) {
      return this.#follow(access, extend(origin, name));
    }
    if (isContainer) this.#whole(node, origin);
    else this.#member(node, origin, this.#policyOf(api));
  }

  /** `console.log` is a member by itself. Any other object stays whole, so that a call on it compiles as it was. */
  #isNamespaceGlobal(api: Api): boolean {
    return namespaceGlobals.has(nameOfApi(api)) && this.apis.addedAt(api) !== undefined;
  }

  #isConstant(type: ts.Type): boolean {
    const { TypeFlags, SymbolFlags } = this.file.ts;
    return (type.flags & TypeFlags.Literal) !== 0 || ((type.symbol?.flags ?? 0) & SymbolFlags.Enum) !== 0;
  }

  #member(node: ts.Node, origin: Origin, policy: string | undefined, api = label(apiOf(origin.source))): void {
    if (policy === undefined) return;
    const { file, findings } = this;
    const { ts } = file;
    const source = apiOf(origin.source);
    const added = this.apis.addedAt(source)?.added;
    if (added && !systemAreaOf(source, "read") && this.#isConstant(this.programs.typeOf(node))) return;
    if (added) this.apis.used.add(added);

    if (ts.isExpression(node) && isWritten(ts, node)) findings.assigned.add(nameOfApi(source));
    const obstacle = obstacleTo(file, node, origin, api, this.programs);
    if (obstacle) return void findings.left.push(obstacle);
    const affectsFlow = added ? this.#affectsFlow(node) : api === "process.exit" || api === "process.abort";
    findings.uses.push({
      file,
      node,
      policy,
      api,
      target: { kind: "api", origin, isAdded: !!added && !systemAreaOf(source, "read") },
      affectsFlow,
      isTrivial: !this.apis.isNarrowed && isTrivial(ts, node, api),
    });
  }

  #affectsFlow(node: ts.Node): boolean {
    const { ts } = this.file;
    const { checker } = this.programs;
    if (!ts.isExpression(node) || !callOf(ts, node)) return false;
    return this.programs
      .typeOf(node)
      .getCallSignatures()
      .some((one) => one.getReturnType().flags & ts.TypeFlags.Never || checker.getTypePredicateOfSignature(one));
  }

  /** A container that is not followed by a member's name. */
  #whole(node: ts.Expression, origin: Origin): void {
    const { ts } = this.file;
    const api = apiOf(origin.source);
    const name = label(api);
    const outer = outermost(ts, node);
    const { parent } = outer;
    const clock = name === "Date" || name === "performance" ? this.#policyOf({ path: [name, "now"] }) : undefined;

    if ((ts.isNewExpression(parent) || ts.isCallExpression(parent)) && parent.expression === outer) {
      if (name !== "Date") return this.#member(node, origin, this.#policyOf(api));
      const policy = this.#policyOf(api, "call-empty");
      if (ts.isCallExpression(parent)) return this.#member(node, origin, policy, "Date()");
      const mayBeEmpty = (parent.arguments ?? []).every(ts.isSpreadElement);
      return mayBeEmpty ? this.#member(node, origin, policy, "new Date()") : undefined;
    }
    if (ts.isVariableDeclaration(parent) && this.origins.readBy(parent)) return this.#declared(parent, origin);
    if (isCompared(ts, node) && origin.source.root.module !== undefined) this.findings.compared.add(name);
    if (isInspected(ts, node)) return;
    const isClock = name === "Date" ? mayBeKept(ts, node) : isReceiverOfNow(ts, node);
    if (clock && isClock) this.#member(node, origin, clock);
    else if ((name === "performance" ? clock : this.#policyOf(api)) && !this.#gather(node, origin))
      this.#escapes(node, origin);
  }

  /** Finds a use for each function that a whole module is held for. False if there is no telling, or any must stay. */
  #gather(node: ts.Expression, origin: Origin): boolean {
    const { file, programs } = this;
    if (origin.isLazy) return false;
    // An object that takes the module's place is not the module, so it must not get to where the two are compared.
    const isCompared = this.known.compared.has(label(apiOf(origin.source)));
    const keys = namesRead(file, programs, node) ?? (isCompared ? undefined : namesPromised(file, programs, node));
    const uses = [...new Set(keys)].map((key): Use | undefined => {
      const member = extend(origin, key);
      const api = apiOf(member.source);
      const policy = systemAreaOf(api, "read") && this.#policyOf(api);
      const isCopy = needsReceiver(member.source) || this.known.assigned.has(nameOfApi(api));
      if (!policy || isCopy || !isFunctionIn(programs, node, key)) return undefined;
      return { file, node, policy, api: label(api), key, target: { kind: "api", origin: member, isAdded: false } };
    });
    if (uses.length === 0 || !uses.every((use) => use !== undefined)) return false;
    this.findings.uses.push(...uses);
    return true;
  }

  #escapes(node: ts.Node, { source, isLazy }: Origin): void {
    const api = label(apiOf(source));
    const isLoadOnly = isLazy && isBuiltin(source.root.module!);
    this.findings.left.push(problem(isLoadOnly ? "lazilyLoaded" : "wholeObject", node, { api }));
  }

  /** A container that is given a name, or destructured. The uses of a name that only stands for an API are found later. */
  #declared(declaration: ts.VariableDeclaration | ts.BindingElement, origin: Origin): void {
    const { ts } = this.file;
    const isSystem = this.#policyOf(apiOf(origin.source)) !== undefined;
    if (!ts.isObjectBindingPattern(declaration.name)) {
      const escapes = isExported(this.file, declaration) || !this.origins.ofAlias(declaration);
      return isSystem && escapes ? this.#escapes(declaration, origin) : undefined;
    }
    for (const element of declaration.name.elements) {
      const inner = this.origins.readBy(element);
      if (!inner) {
        if (isSystem) this.#escapes(element, origin);
      } else if (this.apis.isContainer(apiOf(inner.source))) this.#declared(element, inner);
      else if (!ts.isIdentifier(element.name) || !this.origins.ofAlias(element)) {
        this.#member(element, inner, this.#policyOf(apiOf(inner.source)));
      }
    }
  }
}
