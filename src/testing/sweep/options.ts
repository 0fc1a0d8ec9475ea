import type { AnyFault, Failure, MemberName, PendingCall } from "../faults/fault.js";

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
  /** With a `depth` over 1 there can be several, of which `fault` is the first. */
  readonly faults?: readonly (PendingCall & { readonly error?: unknown })[];
  /** The power was cut, and the binding holds a disk that a restart could find. `ok` says if `run` had succeeded by then. */
  readonly crashed?: boolean;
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
  /** Also tries each call doing only part of its work. It is on by default for a `fakeSystem`. */
  partial?: boolean;
  /** Also cuts the power after each step, and checks each disk that a restart could find. */
  crashes?: boolean;
  /** Also tries this many orders in which concurrent calls take effect and finish. */
  schedules?: number;
  /** In those orders, the milliseconds by which timers may overtake work that is under way. The default is 1,000. */
  lag?: number;
  /** The most faults in one run. The default is 1. */
  depth?: number;
  /** What fixes the choices. The default is POLICYBIND_SEED from the environment, or else a new seed. */
  seed?: number;
  /** Tries only the case that the report names so. */
  only?: number | string;
  /** The real milliseconds after which a run counts as hung. The default is 10,000. */
  timeout?: number;
}

export interface SweepResult {
  /** How many calls the first run made. */
  readonly calls: number;
  /** How many runs there were with a fault, a power cut or another order. */
  readonly runs: number;
  /** What those runs tried. A sweep that only fails whole calls has neither this nor `leftOut`. */
  readonly covered?: Coverage;
  /** What the sweep did not try, in words. */
  readonly leftOut?: readonly string[];
}

/** How many runs tried each kind of trouble. One run can count for several. */
export interface Coverage {
  readonly errors: number;
  readonly partial: number;
  readonly crashes: number;
  /** The disks that were checked after those crashes. */
  readonly disks: number;
  readonly orders: number;
}

export type Options = Omit<SweepOptions<object, object, unknown>, "faults" | "handles"> & {
  faults?: readonly AnyFault[];
  handles?: readonly AnyHandleRule[];
};
