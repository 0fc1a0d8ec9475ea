import type { Invocation } from "../doubles/invocation.js";
import type { Site } from "../messages/site.js";
import { matchArguments, type Captures } from "./equal.js";

export type Answer = (invocation: Invocation) => unknown;

/** With no answer given, a call goes to the real member, or else returns nothing. */
export const passThrough: Answer = ({ real, args }) => real?.(args);

/** The state of one `when`. */
export class Expected {
  readonly kind: Invocation["kind"];
  readonly member: string;
  readonly args: readonly unknown[];
  readonly answers: Answer[] = [];
  /** Set by `inOrder`. */
  readonly earlier: Expected[] = [];
  readonly later: Expected[] = [];
  least: number | undefined;
  most = Infinity;
  count = 0;
  /** It was told to resolve or reject, which shows a fault how the member fails. */
  isAsync = false;

  constructor(
    { kind, member, args }: Invocation,
    readonly label: string,
    readonly site: Site,
  ) {
    this.kind = kind;
    this.member = member;
    this.args = args;
  }

  /** Unless a count says otherwise, every answer must be used. */
  get minimum(): number {
    return this.least ?? Math.max(1, this.answers.length);
  }

  get isMet(): boolean {
    return this.count >= this.minimum;
  }

  /** The expectation that keeps this one from being used now. */
  get obstacle(): Expected | undefined {
    return this.earlier.find(({ isMet }) => !isMet) ?? this.later.find(({ count }) => count > 0);
  }

  /** What the captors would take, if `invocation` fits. */
  match({ kind, member, args }: Invocation): Captures | undefined {
    const captures: Captures = [];
    const fits = kind === this.kind && member === this.member && matchArguments(this.args, args, captures);
    return fits ? captures : undefined;
  }

  answer(invocation: Invocation): unknown {
    const answer = this.answers[this.count++] ?? this.answers.at(-1) ?? passThrough;
    return answer(invocation);
  }
}
