import type { Call } from "./doubles/call.js";
import { doublesOf } from "./doubles/registry.js";
import { numbered } from "./messages/print.js";
import { explainUnmet } from "./messages/refusal.js";
import { Site } from "./messages/site.js";

/**
 * Throws if an expectation is unmet or a call was unexpected, even one whose error the code under test caught.
 * It also throws for a fault that never happened, and verifies the mock inside a wrapper.
 *
 * @example
 * verify(fs, clock);
 */
export function verify(...mocks: [object, ...object[]]): void {
  if (mocks.length === 0) throw new TypeError("verify() takes the mocks to verify: verify(fs, clock).");
  const doubles = [...new Set(mocks.flatMap((mock) => doublesOf(mock, "verify")))];
  const problems = doubles.flatMap((double) => [
    ...double.violations,
    ...(double.interceptor?.unmet?.() ?? []),
    ...double.expectations.filter(({ isMet }) => !isMet).map((expected) => explainUnmet(double, expected)),
  ]);
  if (problems.length === 0) return;
  const message = problems.length === 1 ? problems[0]! : `${problems.length} problems\n\n${numbered(problems)}`;
  throw new Site(verify).error(message);
}

type CallOf<F> = F extends (...args: infer Args) => infer Result
  ? Call<Args, Awaited<Result>>
  : F extends new (...args: infer Args) => infer Result
    ? Call<Args, Result>
    : never;

/**
 * The calls made so far, oldest first: all of them, or those of one member.
 *
 * @example
 * assert.deepEqual(calls(fs, "unlinkSync").map((call) => call.args), [["/tmp/a"]]);
 */
export function calls<B extends object, K extends keyof B & string>(mock: B, member: K): CallOf<B[K]>[];
export function calls(mock: object, member?: `${string}.${string}`): Call[];
export function calls(mock: object, member?: string): Call[] {
  return doublesOf(mock, "calls")[0].log.filter((call) => member === undefined || call.member === member);
}

/**
 * Forgets expectations, calls and failures, starts faults again, and puts state back as it was at the start.
 *
 * @example
 * test.before.each(() => reset(sync));
 */
export function reset(...mocks: [object, ...object[]]): void {
  if (mocks.length === 0) throw new TypeError("reset() takes the mocks to reset: reset(fs, clock).");
  for (const double of mocks.flatMap((mock) => doublesOf(mock, "reset"))) double.reset();
}
