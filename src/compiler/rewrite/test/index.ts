import type ts from "typescript";
import { checkedMember } from "../../analyse/binding-members.js";
import { hasDefaultExport, linkedBinding, selectedName } from "../../analyse/bindings.js";
import type { Access, Described, Instantiation, MemberReference, Use } from "../../analyse/plan.js";
import { callOf, isMemberAccess, isPrimitiveLiteral, outermost, splitPath, unwrap } from "../../../source/syntax.js";
import { dot } from "../edits.js";
import { rewriteHolders } from "../holders.js";
import type { Output } from "../output.js";
import { Slots } from "./slots.js";
import { wrapTemplate } from "./templates.js";

/** Test mode: each template keeps its one body, and takes its bindings at run time. */
export function rewriteForTest(output: Output): void {
  const rewriter = new TestRewriter(output);
  for (const template of output.plan.templates) wrapTemplate(output, rewriter.slots, template);
  for (const site of output.plan.sites) {
    if (site.kind === "access") rewriter.access(site);
    else if (site.kind === "instantiation") rewriter.instantiation(site);
    else if (site.kind === "described") rewriter.described(site);
    else
      rewriteHolders(output.editor, site, (taken) =>
        rewriter.member(taken, "take", output.context.ts.isIdentifier(taken.element.name) ? "value" : "state"),
      );
  }
  rewriter.slots.finish();
}

const views: Record<Use, string> = { call: "call", take: "value", new: "state", read: "state", write: "state" };

class TestRewriter {
  readonly slots: Slots;

  constructor(private readonly output: Output) {
    this.slots = new Slots(output);
  }

  member(reference: MemberReference, use: Use, view: string): string {
    const { context } = this.output;
    const { source, member, nameNode } = reference;
    const binding = linkedBinding(context, source.policy, selectedName(context, source.policy), nameNode);
    if (binding) checkedMember(context, binding, reference, use);
    return `${this.slots.of(source, nameNode)}.${view}${dot(member)}`;
  }

  access(site: Access): void {
    const { editor, context } = this.output;
    const call = callOf(context.ts, site.node);
    const isOptional = call && context.ts.isCallExpression(call) && call.questionDotToken;
    if (!site.through)
      editor.expression(site.node, this.member(site, site.use, isOptional ? "optional" : views[site.use]));
    if (site.source.policy.members.get(site.member)?.kind !== "value") this.#compareByIdentity(site);
  }

  /** A function member that was taken is a stand-in, and must still equal the member. */
  #compareByIdentity({ node, through }: Access): void {
    const { ts } = this.output.context;
    const { parent } = outermost(ts, node);
    if (!ts.isBinaryExpression(parent) || !/^[!=]==?$/.test(parent.operatorToken.getText())) return;
    const isPlain = (side: ts.Expression): boolean =>
      isPrimitiveLiteral(ts, unwrap(ts, side)) || side.getText() === "undefined";
    if (isPlain(parent.left) || isPlain(parent.right)) return;
    for (const side of [parent.left, parent.right]) {
      if (through || unwrap(ts, side) !== node)
        this.output.editor.patch.wrap(side.getStart(), side.end, `${this.slots.runtime}.identity(`, ")");
    }
  }

  instantiation({ node, sources, target, isInherited }: Instantiation): void {
    const { editor, context } = this.output;
    const { ts } = context;
    const list = `[${sources.map((source) => this.slots.of(source)).join(", ")}]`;
    if (!callOf(ts, node))
      return editor.call(node, `${this.slots.runtime}.instantiate(`, `, ${list}${isInherited ? ", true" : ""})`);
    const receiver = isMemberAccess(ts, node) ? this.#receiver(node.expression, target.kind === "method") : undefined;
    const rest = receiver ? `, ${isInherited}, ${receiver}` : isInherited ? ", true" : "";
    editor.call(node, `${this.slots.runtime}.callee(`, `, ${list}${rest})`);
  }

  /** The object of a call, written a second time, which is safe for a name. */
  #receiver(object: ts.Expression, isClass: boolean): string | undefined {
    const { ts } = this.output.context;
    const inner = unwrap(ts, object);
    const named = ts.isExpressionWithTypeArguments(inner) ? inner.expression : inner;
    const { root } = splitPath(ts, named);
    if (root.kind === ts.SyntaxKind.SuperKeyword) return "this";
    if (!ts.isIdentifier(root) && root.kind !== ts.SyntaxKind.ThisKeyword) return undefined;
    const site = isClass
      ? this.output.plan.sites.find((one) => one.kind === "instantiation" && one.node === unwrap(ts, named))
      : undefined;
    if (site?.kind !== "instantiation") return named.getText();
    return `${this.slots.runtime}.instantiate(${named.getText()}, [${site.sources.map((source) => this.slots.of(source)).join(", ")}], true)`;
  }

  described({ node, policies, moduleArgument }: Described): void {
    const { editor } = this.output;
    const { runtime } = this.slots;
    editor.call(
      node,
      `${runtime}.describe(`,
      `, [${policies.map((policy) => this.slots.selected(policy)).join(", ")}])`,
    );
    if (moduleArgument)
      editor.call(moduleArgument.node, `${runtime}.bindingModule(`, `, ${hasDefaultExport(moduleArgument.module)})`);
  }
}
