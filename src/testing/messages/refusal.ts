import { distance as editDistance } from "fastest-levenshtein";
import type { Call } from "../doubles/call.js";
import type { Invocation } from "../doubles/invocation.js";
import type { Choice } from "../expectations/choose.js";
import type { Expected } from "../expectations/expected.js";
import { difference } from "./difference.js";
import { indent, plural, printArguments, printUse } from "./print.js";

/** What a message needs of a mock or wrapper. */
interface Double {
  readonly expectations: readonly Expected[];
  readonly log: readonly Call[];
  label(member: string): string;
}

const listed = 8;

function wanted({ minimum, most }: Expected): string {
  if (most === 0) return "never";
  if (minimum === most) return plural(most, "time");
  if (most === Infinity) return minimum === 0 ? "any number of times" : `at least ${plural(minimum, "time")}`;
  return minimum === 0 ? `at most ${plural(most, "time")}` : `${minimum} to ${most} times`;
}

function describe(expected: Expected): string {
  const counts = `expected ${wanted(expected)}, used ${plural(expected.count, "time")}`;
  return `${printUse(expected.label, expected)}: ${counts}\n  at ${expected.site}`;
}

function list(title: string, items: readonly string[]): string[] {
  const more = items.length > listed ? [`... ${items.length - listed} more`] : [];
  return items.length === 0 ? [] : [`${title}\n${indent([...items.slice(0, listed), ...more].join("\n"))}`];
}

/** Why a mock or wrapper will not carry out `invocation`. */
export function explainRefusal(double: Double, invocation: Invocation, choice: Choice): string {
  const { kind, member, site } = invocation;
  const heading = (problem: string): string =>
    `${problem}: ${printUse(double.label(member), invocation)}\n  at ${site}`;
  const noun = kind === "read" ? "read" : "call";
  if (choice.verdict === "unknown")
    return [heading(`Unexpected ${noun}`), ...alternatives(double, invocation)].join("\n\n");

  const { verdict, expected } = choice;
  if (verdict === "forbidden")
    return `${heading(`Forbidden ${noun}`)}\n\nIt was ruled out by never()\n  at ${expected.site}`;
  if (verdict === "too many") return `${heading(`One ${noun} too many`)}\n\n${describe(expected)}`;
  const obstacle = expected.obstacle!;
  const rule = expected.earlier.includes(obstacle) ? "after" : "before";
  return `${heading(`Out of order`)}\n\nIt must come ${rule} ${describe(obstacle)}`;
}

function alternatives(double: Double, invocation: Invocation): string[] {
  const { kind, member, args } = invocation;
  const candidates = double.expectations
    .filter((expected) => expected.member === member)
    .map((expected) => ({
      expected,
      ...difference(expected.args, args),
      spelling: editDistance(printArguments(expected.args), printArguments(args)),
    }))
    .sort((a, b) => a.distance - b.distance || a.spelling - b.spelling);
  const [nearest, ...others] = candidates;
  if (nearest) {
    return [
      `The nearest expectation is ${describe(nearest.expected)}`,
      indent(nearest.text),
      ...list(
        "Other expectations:",
        others.map(({ expected }) => describe(expected)),
      ),
    ];
  }
  const fix =
    kind === "read"
      ? `It has no value. Give it one at the start: mock({ ${member}: ... }).`
      : `Nothing is expected of ${member}. Add when(() => ${kind === "new" ? "new " : ""}m.${member}(...)), or give it to mock().`;
  return [fix, ...list("Still expected:", double.expectations.filter(({ isMet }) => !isMet).map(describe))];
}

export function explainUnmet(double: Double, expected: Expected): string {
  const made = double.log
    .filter(({ member }) => member === expected.member)
    .map(({ args, site }) => `${printUse(expected.label, { kind: expected.kind, args })}\n  at ${site}`);
  return [`Unmet expectation: ${describe(expected)}`, ...list(`Calls of ${expected.member}:`, made)].join("\n\n");
}
