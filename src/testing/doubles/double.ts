import type { PolicyInfo } from "../../runtime/shared.js";
import { choose } from "../expectations/choose.js";
import type { Expected } from "../expectations/expected.js";
import { explainRefusal } from "../messages/refusal.js";
import { follow, isPromise, type Call } from "./call.js";
import type { Interceptor, Invocation } from "./invocation.js";
import { isDouble, known } from "./known.js";
import type { Layers } from "./layers.js";

export type { Interceptor, Invocation };

/** What is behind a mock or a wrapper: its expectations, its log and what went wrong. */
export class Double {
  expectations: Expected[] = [];
  log: Call[] = [];
  /** Kept for `verify`, since the code under test may catch what it is thrown. */
  violations: string[] = [];
  interceptor: Interceptor | undefined;

  /** A mock has `policies`, which are empty if the build did not tell it; a wrapper has none. */
  constructor(
    readonly layers: Layers,
    readonly policies?: readonly PolicyInfo[],
  ) {}

  /** The mocks and wrappers that this one wraps. */
  get inner(): object[] {
    return this.layers.bindings.map(({ members }) => members).filter(isDouble);
  }

  /** "Fs.readFile", or "readFile" where the policy is unknown. */
  label(member: string): string {
    const { policies } = this;
    if (!policies) return (known.doubles.get(this.inner[0]!) as Double | undefined)?.label(member) ?? member;
    const owner = policies.length === 1 ? policies[0] : policies.find(({ members }) => members.includes(member));
    return owner ? `${owner.name}.${member}` : member;
  }

  invoke(invocation: Invocation): unknown {
    if (known.rehearsal) {
      known.rehearsal.push({ double: this, invocation });
      return invocation.kind === "new" ? {} : undefined;
    }
    const { member, args, site } = invocation;
    const call: { -readonly [K in keyof Call]: Call[K] } = Object.defineProperty(
      { member, args, outcome: "pending" } as Call,
      "site",
      { get: () => String(site) },
    );
    this.log.push(call);
    const proceed = (given: unknown[]): unknown => this.answer({ ...invocation, args: given });
    try {
      const result = this.interceptor ? this.interceptor.intercept(invocation, proceed) : proceed(args);
      if (!isPromise(result)) return Object.assign(call, { outcome: "returned", value: result }).value;
      return follow(
        result,
        (value) => Object.assign(call, { outcome: "resolved", value }),
        (error) => Object.assign(call, { outcome: "rejected", error }),
      );
    } catch (error) {
      Object.assign(call, { outcome: "threw", error });
      throw error;
    }
  }

  /** Carries out a use without logging it. */
  answer(invocation: Invocation): unknown {
    const choice = choose(this.expectations, invocation);
    if (choice.verdict === "expected") return choice.expected.answer(invocation);
    if (choice.verdict === "unknown" && invocation.real) return invocation.real(invocation.args);
    const message = explainRefusal(this, invocation, choice);
    this.violations.push(message);
    throw invocation.site.error(message);
  }

  reset(): void {
    this.expectations = [];
    this.log = [];
    this.violations = [];
    this.layers.reset();
    this.interceptor?.reset();
  }
}
