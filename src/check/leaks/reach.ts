import type ts from "typescript";
import type { Access, Policy } from "../../compiler/inspect.js";
import { memo } from "../../source/files.js";
import { nameOf, withoutExtension } from "../../source/paths.js";
import type { TypedProject } from "../typed-project.js";
import { apiUsesIn, type ApiUse } from "./api-uses.js";
import { callsIn, type Call } from "./calls.js";
import { isAllowed } from "./code.js";
import { memberBehind } from "./forwarded.js";
import { Holders } from "./holders.js";

/** Where code gets at a policy without a template's binding. */
export type End = { readonly node: ts.Node; readonly name: string } & (
  { readonly kind: "access" | "template" } | { readonly kind: "forwarded"; readonly member: string }
);

/** Calls, one inside the other, and what the last of them does. */
export interface Chain {
  readonly calls: readonly Call[];
  readonly end: End;
}

/** What one body does, but for the lines that the user has allowed. */
export interface Summary {
  readonly calls: readonly Call[];
  readonly uses: readonly ApiUse[];
  readonly accesses: readonly Access[];
}

const has = (policies: readonly Policy[] | undefined, { id }: Policy): boolean =>
  !!policies?.some((one) => one.id === id);

export const takes = ({ template }: Call, policy: Policy): boolean =>
  has(
    template?.slots.map((slot) => slot.policy),
    policy,
  );

/** Finds the shortest chain of calls that leads to a policy. */
export class Reach {
  readonly #summaries = new Map<ts.Node, Summary>();
  /** By policy, the bodies that are known not to lead to it. */
  readonly #clean = new Map<string, Set<ts.Node>>();

  readonly #holders: Holders;

  constructor(private readonly project: TypedProject) {
    this.#holders = new Holders(project);
  }

  summaryOf(body: ts.Node): Summary {
    const { project } = this;
    const isCounted = ({ node }: { node: ts.Node }): boolean =>
      node.pos >= body.pos && node.end <= body.end && !isAllowed(node);
    return memo(this.#summaries, body, () => ({
      calls: callsIn(project, this.#holders, body).filter(isCounted),
      uses: apiUsesIn(project, body).filter(isCounted),
      accesses: project
        .planOf(body)
        .sites.filter((site) => site.kind === "access")
        .filter(isCounted),
    }));
  }

  /** A binding is where the real thing belongs, and to call one is to ask for it. */
  isBinding(body: ts.Node): boolean {
    const { fileName } = body.getSourceFile();
    const isUsualName = ["normal", "mock"].includes(withoutExtension(nameOf(fileName)));
    return isUsualName && this.project.contextOf(body).isBesidePolicy(fileName);
  }

  #endIn(body: ts.Node, policy: Policy, template: ts.Node): End | undefined {
    const { calls, uses, accesses } = this.summaryOf(body);
    const access = accesses.find(({ source }) => source.kind === "selected" && source.policy.id === policy.id);
    if (access) return { kind: "access", node: access.node, name: `policy<${policy.name}>().${access.member}` };
    const call = calls.find((one) => takes(one, policy) && !has(one.bound, policy));
    if (call) return { kind: "template", node: call.node, name: call.name };
    for (const use of uses) {
      const member = memberBehind(this.project.contextOf(template), policy, use);
      if (member !== undefined) return { kind: "forwarded", node: use.node, name: use.name, member };
    }
    return undefined;
  }

  /** `first` is a call in a template that has `policy`, of code that does not. */
  from(first: Call, policy: Policy): Chain | undefined {
    const clean = memo(this.#clean, policy.id, () => new Set<ts.Node>());
    const routes = new Map<ts.Node, readonly Call[]>();
    const enqueue = (calls: readonly Call[]): void => {
      const call = calls.at(-1)!;
      if (takes(call, policy)) return;
      for (const body of call.bodies) {
        if (!routes.has(body) && !clean.has(body) && !this.#hasOwn(body, policy) && !this.isBinding(body))
          routes.set(body, calls);
      }
    };
    enqueue([first]);
    for (const [body, calls] of routes) {
      const end = this.#endIn(body, policy, first.node);
      if (end) return { calls, end };
      for (const call of this.summaryOf(body).calls) enqueue([...calls, call]);
    }
    for (const body of routes.keys()) clean.add(body);
    return undefined;
  }

  /** A member of a template class has the binding that its class was given, and answers for its own leaks. */
  #hasOwn(body: ts.Node, policy: Policy): boolean {
    return this.project
      .planOf(body)
      .templates.some(
        ({ node, slots }) =>
          node.pos <= body.pos && body.end <= node.end && slots.some((slot) => slot.policy.id === policy.id),
      );
  }
}
