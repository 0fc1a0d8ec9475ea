import type ts from "typescript";
import type { Forwarder, Target } from "../../analyse/forwarders.js";
import type { Use } from "../../analyse/plan.js";
import { standardGlobals } from "../../../source/platform.js";
import type { Policy } from "../../analyse/policies.js";
import { callOf, isPrimitiveLiteral, outermost, unwrap } from "../../../source/syntax.js";
import { stemOf } from "../../../source/paths.js";
import type { TypeScript } from "../../../source/typescript.js";
import { dot, dots, type Editor } from "../edits.js";
import type { Output } from "../output.js";
import { borrowSpecifier } from "../specifiers.js";

/** Replaces members that only forward by their targets, wherever that cannot be told from the outside. */
export class Inliner {
  constructor(
    private readonly output: Output,
    private readonly policy: Policy,
    /** Whether a declaration is one that the rewrite removes, so that it hides nothing. */
    private readonly isRemoved: (declaration: ts.Node) => boolean,
  ) {}

  /** The target as it can be written at `place`. */
  #text({ root, path, isExact }: Target, place: ts.Node): string | undefined {
    const { output } = this;
    const { context } = output;
    if (!isExact) return undefined;
    if ("global" in root) {
      const isVisible = (name: string): boolean =>
        context.module.scopes.find(name, place, "value", this.isRemoved).length === 0 && output.claimGlobal(name);
      if (root.global === "import.meta")
        return context.workspace.isCommonJs(context.module.path, context.trail) ? undefined : root.global + dots(path);
      if (isVisible(root.global)) return root.global + dots(path);
      return standardGlobals.has(root.global) && isVisible("globalThis")
        ? `globalThis${dot(root.global)}${dots(path)}`
        : undefined;
    }
    const specifier = borrowSpecifier(context, root.specifier, root.importer);
    const { options } = context.workspace.solution.ownerOf(context.module.path).parsed;
    const isCommonJs = context.workspace.isCommonJs(context.module.path, context.trail);
    const hasInterop =
      options.esModuleInterop ??
      (Number.parseInt(context.ts.version) >= 6 || options.module !== context.ts.ModuleKind.CommonJS);
    const isUnwritable =
      root.name === "="
        ? !isCommonJs
        : root.name === "default" && isCommonJs && !hasInterop && root.importer.path.endsWith("js");
    if (specifier === undefined || isUnwritable) return undefined;
    const wanted = /^(?:\*|=|default)$/.test(root.name) ? stemOf(specifier) : root.name;
    output.placeWith(specifier, this.policy);
    return output.import(specifier, root.name, wanted, place) + dots(path);
  }

  /** The text for a member that stands for its target, as opposed to wrapping a call of it. */
  value(forwarder: Forwarder, use: Use, place: ts.Node, needsReceiver: boolean): string | undefined {
    const { form, target } = forwarder;
    if (form !== "alias" && form !== "property") return undefined;
    if (use === "write" && !(form === "property" && forwarder.isWritable)) return undefined;
    if (use === "call" && !target.ignoresThis && !(form === "property" && forwarder.keepsThis)) return undefined;
    return use === "take" && needsReceiver ? undefined : this.#text(target, place);
  }

  /** The member written out in this file, for a use that cannot be inlined and a binding that must not be imported. */
  copy(forwarder: Forwarder, name: string, use: Use): string | undefined {
    const { output } = this;
    const target = this.#text(forwarder.target, output.context.module.source);
    if (target === undefined) return undefined;
    if (forwarder.form === "alias" || forwarder.form === "property") {
      return use === "write"
        ? undefined
        : `${output.helper(`read ${target}`, `${name}Value`, (own) => `function ${own}() { return ${target}; }`)}()`;
    }
    if (forwarder.form === "reader") {
      return output.helper(`copy ${name} ${target}`, name, (own) => `function ${own}() { return ${target}; }`);
    }
    const parameter = (index: number): string => `${index === forwarder.arity ? "..." : ""}$${index}`;
    const parameters = Array.from({ length: forwarder.arity + Number(forwarder.hasRest) }, (_, index) =>
      parameter(index),
    );
    const passed = forwarder.arguments.map((argument) =>
      typeof argument === "string" ? argument : parameter(argument),
    );
    const body = `${forwarder.returnsResult ? "return " : ""}${forwarder.form === "new" ? "new " : ""}${target}(${passed.join(", ")});`;
    return output.helper(
      `copy ${name} ${body}`,
      name,
      (own) => `function ${own}(${parameters.join(", ")}) { ${body} }`,
    );
  }

  /** Rewrites the call that has `callee` as its function, if it can. */
  call(editor: Editor, forwarder: Forwarder, callee: ts.Node): boolean {
    const { ts, patch } = editor;
    const call = callOf(ts, callee);
    if (!call || !ts.isCallExpression(call) || forwarder.form === "alias" || forwarder.form === "property")
      return false;
    const given = call.arguments;
    const { parent } = outermost(ts, call);

    if (forwarder.form === "reader") {
      // As a callee the property would bring its object along as `this`.
      const changesMeaning =
        callOf(ts, call) ??
        (ts.isDeleteExpression(parent) || (ts.isTypeOfExpression(parent) && forwarder.target.path.length === 0));
      const text = given.length === 0 && !changesMeaning ? this.#text(forwarder.target, callee) : undefined;
      if (text !== undefined) patch.replace(call.getStart(), call.end, text);
      return text !== undefined;
    }

    const { arity, hasRest, target } = forwarder;
    if (!hasRest && given.length > arity) return false;
    if (given.some((argument, index) => ts.isSpreadElement(argument) && index < arity)) return false;
    if (!forwarder.returnsResult && !ts.isExpressionStatement(parent)) return false;
    // The forwarder reads its target after the arguments have run, and the inlined call before.
    if (!target.isStable && !given.every((argument) => isInert(ts, argument))) return false;
    if (call.questionDotToken || ts.isDecorator(parent)) return false;
    const text = this.#text(target, callee);
    if (text === undefined) return false;

    const head = outermost(ts, callee);
    if (forwarder.form === "new") patch.replace(head.getStart(), head.end, `new ${text}`);
    else editor.expression(head, text);
    const trailing: string[] = [];
    for (const argument of forwarder.arguments) {
      const own = typeof argument === "number" ? given[argument] : undefined;
      if (own && trailing.length > 0) patch.insert(own.getStart(), `${trailing.splice(0).join(", ")}, `);
      // The forwarder passes every parameter on, given or not.
      else if (!own && argument !== arity) trailing.push(typeof argument === "string" ? argument : "void 0");
    }
    if (trailing.length > 0)
      patch.insert(given.at(-1)?.end ?? given.pos, `${given.length > 0 ? ", " : ""}${trailing.join(", ")}`);
    return true;
  }
}

/** Whether evaluating an argument can run no code. */
function isInert(ts: TypeScript, argument: ts.Expression): boolean {
  const node = unwrap(ts, argument);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every((element) => isInert(ts, element));
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.every(
      (property) =>
        ts.isShorthandPropertyAssignment(property) ||
        (ts.isPropertyAssignment(property) &&
          !ts.isComputedPropertyName(property.name) &&
          isInert(ts, property.initializer)),
    );
  }
  return (
    ts.isIdentifier(node) ||
    node.kind === ts.SyntaxKind.ThisKeyword ||
    isPrimitiveLiteral(ts, node) ||
    ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node)
  );
}
