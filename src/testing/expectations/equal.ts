// Deep equality with matchers at any depth, which is why no library does it for us.
import { identity } from "../../runtime/slot.js";
import { isDouble } from "../doubles/known.js";
import { isPlainObject, tagOf } from "../doubles/snapshot.js";

/** What captors do once their expectation has been chosen. */
export type Captures = (() => void)[];

export const matcherKey: unique symbol = Symbol.for("policybind.matcher.1") as never;

export interface Matcher {
  readonly [matcherKey]: (actual: unknown, captures: Captures) => boolean;
  /** It stands for all remaining arguments. */
  readonly isRest?: boolean;
}

type Members = Record<PropertyKey, unknown>;

export const isMatcher = (value: unknown): value is Matcher =>
  typeof value === "object" && value !== null && matcherKey in value;

/** A missing argument and an `undefined` one are the same to the function that gets them. */
export function matchArguments(expected: readonly unknown[], actual: readonly unknown[], captures: Captures): boolean {
  const last = expected.at(-1);
  const length = isMatcher(last) && last.isRest ? expected.length - 1 : Math.max(expected.length, actual.length);
  return Array.from({ length }).every((_, index) => matches(expected[index], actual[index], captures));
}

export function matches(
  expected: unknown,
  actual: unknown,
  captures: Captures,
  path: [object, object][] = [],
): boolean {
  if (isMatcher(expected)) return expected[matcherKey](actual, captures);
  if (expected === actual || Object.is(identity(expected), identity(actual))) return true;
  if (typeof expected !== "object" || expected === null || isDouble(expected)) return false;
  // `expect.any(String)` and its like, from Jest and Vitest.
  if ("asymmetricMatch" in expected) return (expected.asymmetricMatch as (value: unknown) => boolean)(actual);
  if (typeof actual !== "object" || actual === null || tagOf(expected) !== tagOf(actual)) return false;
  if (path.some(([left, right]) => left === expected && right === actual)) return true;
  const within: [object, object][] = [...path, [expected, actual]];
  return matchObjects(expected, actual, captures, (left, right, into = captures) => matches(left, right, into, within));
}

type Same = (expected: unknown, actual: unknown, captures?: Captures) => boolean;

function matchObjects(expected: object, actual: object, captures: Captures, same: Same): boolean {
  const sameProperties = (): boolean => {
    const keys = keysOf(expected);
    return (
      keysOf(actual).every((key) => keys.includes(key) || (actual as Members)[key] === undefined) &&
      keys.every((key) => same((expected as Members)[key], (actual as Members)[key]))
    );
  };
  if (ArrayBuffer.isView(expected) || tagOf(expected) === "ArrayBuffer") {
    const [left, right] = [bytesOf(expected), bytesOf(actual)];
    return left.length === right.length && left.every((byte, index) => byte === right[index]);
  }
  if (Array.isArray(expected)) {
    const items = actual as unknown[];
    return expected.length === items.length && [...expected].every((item, index) => same(item, items[index]));
  }
  switch (tagOf(expected)) {
    case "Date":
      return Object.is(Number(expected), Number(actual));
    case "RegExp":
    case "URL":
    case "URLSearchParams":
      return String(expected) === String(actual);
    case "Error":
      return String(expected) === String(actual) && sameProperties();
    case "Headers":
    case "Map":
    case "Set":
      return matchUnordered([...(expected as Set<unknown>)], [...(actual as Set<unknown>)], captures, same);
  }
  if (isPlainObject(expected)) return isPlainObject(actual) && sameProperties();
  // Two sockets, or two objects whose state is private, can look alike and be different things.
  const isHandle = Object.keys(expected).length === 0 || "on" in expected;
  return !isHandle && Object.getPrototypeOf(expected) === Object.getPrototypeOf(actual) && sameProperties();
}

function matchUnordered(expected: unknown[], actual: unknown[], captures: Captures, same: Same): boolean {
  if (expected.length !== actual.length) return false;
  // Plain values choose first, so that a matcher does not take the one item that they could have.
  return expected
    .sort((a, b) => Number(isMatcher(a)) - Number(isMatcher(b)))
    .every((item) => {
      const index = actual.findIndex((candidate) => same(item, candidate, []));
      return index >= 0 && same(item, actual.splice(index, 1)[0], captures);
    });
}

const keysOf = (object: object): PropertyKey[] =>
  Reflect.ownKeys(object).filter((key) => Object.prototype.propertyIsEnumerable.call(object, key));

export function bytesOf(value: object): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value as ArrayBuffer);
}
