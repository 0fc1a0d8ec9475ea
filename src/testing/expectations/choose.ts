import type { Invocation } from "../doubles/invocation.js";
import { printArguments } from "../messages/print.js";
import type { Expected } from "./expected.js";

export type Choice =
  | { readonly verdict: "expected" | "forbidden" | "too many" | "out of order"; readonly expected: Expected }
  | { readonly verdict: "unknown" };

/** Which expectation takes `invocation`, or why none does. The captors of the one chosen get their values. */
export function choose(expectations: readonly Expected[], invocation: Invocation): Choice {
  const captures = new Map(expectations.map((expected) => [expected, expected.match(invocation)]));
  const fitting = expectations.filter((expected) => captures.get(expected));
  if (fitting.length === 0) return { verdict: "unknown" };

  const forbidding = fitting.find(({ most }) => most === 0);
  if (forbidding) return { verdict: "forbidden", expected: forbidding };
  const unspent = fitting.filter(({ count, most }) => count < most);
  if (unspent.length === 0) return { verdict: "too many", expected: fitting.at(-1)! };
  const ready = unspent.filter(({ obstacle }) => !obstacle);
  const newest = ready.at(-1);
  if (!newest) return { verdict: "out of order", expected: unspent.find(({ isMet }) => !isMet) ?? unspent[0]! };

  // A later `when` refines an earlier one, but the same call expected twice is a queue.
  const isSameCall = (other: Expected): boolean =>
    other === newest || printArguments(other.args) === printArguments(newest.args);
  const expected = ready.find((other) => !other.isMet && isSameCall(other)) ?? newest;
  for (const capture of captures.get(expected)!) capture();
  return { verdict: "expected", expected };
}
