// Calls into packages and other built code, which a binding reaches only in a sealed test.
import type ts from "typescript";
import type { Policy } from "../../compiler/inspect.js";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import { positionOf } from "../../source/module.js";
import { isDeclarationFile, nameOf } from "../../source/paths.js";
import { splitPath } from "../../source/syntax.js";
import { catalogue } from "../catalogue.js";
import type { TypedProject } from "../typed-project.js";
import { isAllowed, walkCode } from "./code.js";
import { Origins } from "./origins.js";
import type { Reach } from "./reach.js";
import { SystemUses, type SystemUse } from "./system-use.js";

interface PackageCall {
  readonly node: ts.Node;
  readonly name: string;
  readonly uses: readonly SystemUse[];
}

/** These do a test's own work. */
const testTools =
  /^(?:policybind|node|typescript|undici-types|uvu|vitest|@vitest\/.*|jest|@jest\/.*|expect|chai|sinon|mocha)$/;

function packageNameOf(module: string): string | undefined {
  const [, name] = /^(?:.*\/node_modules\/|(?![./]|\w:))((?:@[^/]+\/)?[^/]+)/.exec(module) ?? [];
  return name?.replace(/^@types\/(?:(.*)__)?/, (_, scope?: string) => (scope ? `@${scope}/` : ""));
}

export class PackageLeaks {
  readonly #uses: SystemUses;
  readonly #calls = new Map<ts.Node, PackageCall[]>();

  constructor(
    private readonly project: TypedProject,
    private readonly reach: Reach,
  ) {
    this.#uses = new SystemUses(project.ts);
  }

  #callAt(node: ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression): PackageCall | undefined {
    const { project } = this;
    const { ts, checker } = project;
    const callee = ts.isTaggedTemplateExpression(node) ? node.tag : node.expression;
    const context = project.contextOf(node);
    const { root } = splitPath(ts, callee);
    const [declaration] = ts.isIdentifier(root) ? context.module.scopes.find(root.text, root, "value") : [];
    const origin = new Origins(context).ofExpression(context.module, callee)?.module;
    // A value that was handed in, or came from a binding, is the test's to choose.
    if (origin === undefined || origin.startsWith("node:") || project.instantiationAt(callee)) return undefined;
    const isMember = (site: { kind: string; node: ts.Node }): boolean =>
      site.kind === "access" && site.node.getStart() === callee.getStart();
    if (project.planOf(node).sites.some(isMember)) return undefined;

    const declared = checker.getResolvedSignature(node)?.declaration?.getSourceFile();
    const isBuilt = (path: string): boolean => isDeclarationFile(path) || !/\.[cm]?tsx?$/.test(path);
    if (declared && project.program.isSourceFileDefaultLibrary(declared)) return undefined;
    const module = [origin, declared?.fileName].find((path) => path !== undefined && isBuilt(path));
    if (module === undefined) return undefined;
    const imported = declaration && ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier;
    const specifier = imported && (imported as ts.StringLiteral).text;
    const name = packageNameOf(module) ?? specifier ?? nameOf(module);
    if (testTools.test(packageNameOf(name) ?? name)) return undefined;
    const entry = this.#uses.implementationOf(module, name, context.module.path);
    return entry === undefined ? undefined : { node: callee, name, uses: this.#uses.of(entry) };
  }

  #callsIn(body: ts.Node): PackageCall[] {
    const { ts } = this.project;
    return memo(this.#calls, body, () => {
      const calls: PackageCall[] = [];
      walkCode(ts, body, (node) => {
        const isCall = ts.isCallExpression(node) || ts.isNewExpression(node) || ts.isTaggedTemplateExpression(node);
        const call = isCall && !isAllowed(node) ? this.#callAt(node) : undefined;
        if (call) calls.push(call);
      });
      return calls;
    });
  }

  /** The leaks of `root`, and of the plain functions under it. A template under it answers for its own. */
  #under(root: ts.Node, owner: string, policies: readonly Policy[]): Diagnostic[] {
    const matters = ({ policy }: SystemUse): boolean =>
      !policy || policies.some(({ folderName }) => folderName === policy);
    const diagnostics: Diagnostic[] = [];
    const firstCalls = new Map<ts.Node, ts.Node | undefined>([[root, undefined]]);
    for (const [body, first] of firstCalls) {
      for (const { node, name, uses } of this.#callsIn(body)) {
        const api = uses.find(matters)?.api;
        const related = first ? [{ ...positionOf(node), message: "The call is here." }] : [];
        if (api)
          diagnostics.push(
            createDiagnostic(catalogue.packageLeak, positionOf(first ?? node), { owner, name, api }, related),
          );
      }
      for (const call of this.reach.summaryOf(body).calls) {
        for (const next of call.template ? [] : call.bodies) {
          const isTypeScript = /tsx?$/.test(next.getSourceFile().fileName);
          if (isTypeScript && !firstCalls.has(next) && !this.reach.isBinding(next))
            firstCalls.set(next, first ?? call.node);
        }
      }
    }
    return diagnostics;
  }

  in(source: ts.SourceFile): Diagnostic[] {
    const { ts } = this.project;
    const { templates, sites } = this.project.planOf(source);
    const inTemplates = templates.flatMap(({ node, name, slots }) =>
      this.#under(
        node,
        `Template '${name}'`,
        slots.map(({ policy }) => policy),
      ),
    );
    const underRebind = sites.flatMap((site) => {
      const call = site.kind === "described" ? ts.findAncestor(site.node, ts.isCallExpression) : undefined;
      const callback = call?.arguments[1];
      const isRebind =
        site.kind === "described" && callback && this.project.symbolOf(call.expression)?.name === "rebind";
      return isRebind ? this.#under(callback, "The callback of `rebind`", site.policies) : [];
    });
    return [...inTemplates, ...underRebind];
  }
}
