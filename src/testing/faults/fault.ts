import type { Call } from "../doubles/call.js";

/** How an error reaches the caller. */
export type Via = "throw" | "reject" | "callback" | "event";

/** A function member of `B`, or a method of one of its handles such as "Socket.write". */
export type MemberName<B> =
  | { [K in keyof B & string]-?: NonNullable<B[K]> extends Function ? K : never }[keyof B & string] // eslint-disable-line @typescript-eslint/no-unsafe-function-type
  | { [K in keyof B & ("promises" | `${string}Promises`)]: `${K}.${keyof B[K] & string}` }[keyof B &
      ("promises" | `${string}Promises`)]
  | `${"FileHandle" | "Dir" | "Socket" | "Server"}.${string}`;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the arguments differ from member to member
export type PendingCall = Pick<Call<any[]>, "member" | "args">;

/** Which calls can fail, and how they do. With none of `error`, `short` and `returns`, they get their usual error. */
export interface Failure<B> {
  /** The default is every member that can fail. */
  on?: MemberName<B> | readonly MemberName<B>[];
  where?: (call: PendingCall) => boolean;
  error?: Error | ((call: PendingCall) => unknown);
  /** Makes a read or write move at most this many bytes. */
  short?: number;
  /** For a member that reports failure by its result. */
  returns?: unknown;
  /** Needed only where the kit cannot tell how a member fails. */
  via?: Via;
}

/** A failure, and which of the calls that it fits get it. The default is all of them. */
export interface Fault<B> extends Failure<B> {
  /** Counted from 1. */
  nth?: number | readonly number[];
  /** From 0 to 1. */
  rate?: number;
  /** The default is POLICYBIND_SEED from the environment, or else a new seed, which is printed. */
  seed?: number;
}

/** A fault over any binding. */
export type AnyFault = Omit<Fault<never>, "on"> & { on?: string | readonly string[] };

export const listOf = <T>(value: T | readonly T[] | undefined): readonly T[] =>
  value === undefined ? [] : Array.isArray(value) ? value : [value as T];
