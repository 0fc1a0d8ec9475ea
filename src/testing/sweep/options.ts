import type { Failure, MemberName, PendingCall } from "../faults/fault.js";

/** A kind of handle of your own. Those of Node and the stock policies are known. */
export interface HandleRule<B> {
  /** Their result is the handle, unless it is null, undefined, false or -1. */
  open: MemberName<B> | readonly MemberName<B>[];
  /** Their first argument is the handle. */
  close?: MemberName<B> | readonly MemberName<B>[];
  /** The handle's own method that closes it. */
  method?: string;
  /** Finds the handle where it is not the result. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the result differs from member to member
  opened?: (call: PendingCall & { readonly value: any }) => unknown;
  /** Finds the handle where it is not the first argument. */
  closed?: (call: PendingCall) => unknown;
}

export type AnyHandleRule = Omit<HandleRule<never>, "open" | "close"> & {
  open: string | readonly string[];
  close?: string | readonly string[];
};

/** How one run ended. */
export type Outcome<R> = (
  | { readonly ok: true; readonly value: R; readonly error?: undefined }
  | { readonly ok: false; readonly value?: undefined; readonly error: unknown }
) & {
  /** The call that was made to fail and the error that it got, if any. The first run has no fault. */
  readonly fault: (PendingCall & { readonly error?: unknown }) | undefined;
};

export interface SweepOptions<B, M, R> {
  /** Makes the binding, and anything else that the test needs, afresh for each run. */
  binding: () => B | Promise<B>;
  /** Runs the code under test. It may throw or reject, except in the first run. */
  run: (binding: M) => R;
  /** The invariant: it throws if that does not hold. Its binding has no faults. */
  check?: (outcome: Outcome<Awaited<R>>, binding: M) => unknown;
  /** The ways to fail; each is tried on every call that it fits. The default is each call's usual error. */
  faults?: readonly Failure<NoInfer<M>>[];
  handles?: readonly HandleRule<NoInfer<M>>[];
  /** Tries only the case that has this number in the report. */
  only?: number;
  /** The real milliseconds after which a run counts as hung. The default is 10,000. */
  timeout?: number;
}

export interface SweepResult {
  /** How many calls the first run made. */
  readonly calls: number;
  /** How many runs there were with a fault. */
  readonly runs: number;
}
