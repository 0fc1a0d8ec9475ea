import { diffArrays } from "diff";
import { isPlainObject } from "../doubles/snapshot.js";
import { isMatcher, matches, type Matcher } from "../expectations/equal.js";
import { print } from "./print.js";

const contextLines = 3;

/** `expected`, with each part that `actual` satisfies replaced by the actual value, so that it shows no difference. */
function reconcile(expected: unknown, actual: unknown, depth = 0): unknown {
  if (matches(expected, actual, [])) return actual;
  if (isMatcher(expected) || depth > 12) return expected;
  if (Array.isArray(expected) && Array.isArray(actual))
    return expected.map((item, index) => reconcile(item, actual[index], depth + 1));
  if (!isPlainObject(expected) || !isPlainObject(actual)) return expected;
  return Object.fromEntries(
    Object.entries(expected).map(([key, item]) => [key, reconcile(item, actual[key], depth + 1)]),
  );
}

export interface Difference {
  /** "-" marks expected lines and "+" actual ones. */
  readonly text: string;
  /** Smaller for nearer calls. */
  readonly distance: number;
}

export function difference(expected: readonly unknown[], actual: readonly unknown[]): Difference {
  const hasRest = isMatcher(expected.at(-1)) && (expected.at(-1) as Matcher).isRest;
  const wanted = hasRest ? [...expected.slice(0, -1), ...actual.slice(expected.length - 1)] : expected;
  const linesOf = (args: readonly unknown[]): string[] => args.flatMap((arg) => `${print(arg, "lines")},`.split("\n"));
  const reconciled = wanted.map((arg, index) => (index < actual.length ? reconcile(arg, actual[index]) : arg));
  const changes = diffArrays(linesOf(reconciled), linesOf(actual));

  const changed = changes.filter(({ added, removed }) => added || removed).flatMap(({ value }) => value);
  if (changed.length === 0) {
    const position = wanted.findIndex((arg, index) => !matches(arg, actual[index], [])) + 1;
    const text = `Argument ${position} looks the same, but is not: functions, handles and match.same() go by identity.`;
    return { text: position > 0 ? text : "The arguments are the same.", distance: 0 };
  }
  const lines = changes.flatMap(({ added, removed, value }) => {
    const marked = value.map((line) => `${added ? "+" : removed ? "-" : " "} ${line}`);
    if (added || removed || marked.length <= 2 * contextLines + 1) return marked;
    return [...marked.slice(0, contextLines), "  ...", ...marked.slice(-contextLines)];
  });
  return { text: ["- expected", "+ actual", "", ...lines].join("\n"), distance: changed.length };
}
