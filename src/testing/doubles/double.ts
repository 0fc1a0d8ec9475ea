import type { PolicyInfo } from "../../runtime/shared.js";
import { choose } from "../expectations/choose.js";
import type { Expected } from "../expectations/expected.js";
import { explainRefusal } from "../messages/refusal.js";
import type { Site } from "../messages/site.js";
import { follow, isPromise, type Call, type Callable } from "./call.js";
import type { Layers } from "./layers.js";
import { findDouble, registry } from "./registry.js";

/** One use of a member. */
export interface Invocation {
  readonly kind: "call" | "new" | "read";
  readonly member: string;
  readonly args: unknown[];
  readonly site: Site;
  /** The function that the double would run if nothing else applied, where it has one. */
  readonly implementation?: Callable;
  /** Runs that function, or reads that value. */
  readonly real?: (args: unknown[]) => unknown;
  /** The handle, for a call such as `FileHandle.close`. */
  readonly handle?: object;
  /** The call is of the form that the member offers to `util.promisify`. */
  readonly isPromisified?: boolean;
}

/** Stands between the code under test and a double's members. */
export interface Interceptor {
  intercept(invocation: Invocation, proceed: (args: unknown[]) => unknown): unknown;
  /** What it was asked to do and has not, for `verify`. */
  unmet?(): string[];
  reset(): void;
}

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
    return this.layers.bindings.map(({ members }) => members).filter(findDouble);
  }

  /** "Fs.readFile", or "readFile" where the policy is unknown. */
  label(member: string): string {
    const { policies } = this;
    if (!policies) return findDouble(this.inner[0])?.label(member) ?? member;
    const owner = policies.length === 1 ? policies[0] : policies.find(({ members }) => members.includes(member));
    return owner ? `${owner.name}.${member}` : member;
  }

  invoke(invocation: Invocation): unknown {
    if (registry.rehearsal) {
      registry.rehearsal.push({ double: this, invocation });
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
