import { print } from "../messages/print.js";

export type Ending = { ok: true; value: unknown } | { ok: false; error: unknown };

/** An assertion inside `run` is the test failing, not the code under test reporting the fault. */
export const isAssertion = (error: unknown): boolean =>
  /^(Assertion|AssertionError|VerificationError)$/.test(String((error as Error | undefined)?.name)) ||
  "matcherResult" in Object(error);

export function describeError(error: unknown): string {
  const { message, details } = Object(error) as { message?: unknown; details?: unknown };
  if (typeof message !== "string") return print(error);
  // uvu keeps its diff apart from the message.
  return typeof details === "string" && details ? `${String(error)}\n${details.trimEnd()}` : String(error);
}

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

/** What a fake's `exit` throws. */
export const isExit = (error: unknown): boolean => (error as Error | undefined)?.name === "ProcessExit";
