import type { Site } from "../messages/site.js";
import type { Callable } from "./call.js";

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
