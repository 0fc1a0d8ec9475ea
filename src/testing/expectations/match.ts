import { isObject } from "../../runtime/binding.js";
import { isPlainObject } from "../doubles/snapshot.js";
import { inspectKey, print } from "../messages/print.js";
import { bytesOf, isMatcher, matcherKey, matches, type Captures, type Matcher } from "./equal.js";

/** A matcher poses as a value of the type that it stands in for. */
function matcher<T>(description: string, test: Matcher[typeof matcherKey], isRest = false): T {
  return { [matcherKey]: test, isRest, [inspectKey]: () => description, toString: () => description } as T;
}

type DeepPartial<T> = T extends readonly unknown[] | ((...args: never) => unknown)
  ? T
  : T extends object
    ? { [K in keyof T]?: DeepPartial<T[K]> }
    : T;

function contains(part: unknown, actual: unknown, captures: Captures): boolean {
  if (isMatcher(part) || !isPlainObject(part)) return matches(part, actual, captures);
  return (
    isObject(actual) && Reflect.ownKeys(part).every((key) => contains(part[key], Reflect.get(actual, key), captures))
  );
}

/**
 * Stand-ins for arguments in `when`, at any depth. Anything else is compared by deep equality.
 *
 * @example
 * when(() => fs.writeFile(match.string(/\.json$/), match.any())).resolves();
 */
export const match = {
  /** Any value, or none. */
  any: <T>(): T => matcher("<any>", () => true),

  /** Any further arguments: `m.log("a", ...match.rest())`. */
  rest: <T extends unknown[] = [never]>(): T => [matcher("<any others>", () => true, true)] as T,

  /** A string; with `pattern`, one that contains that text or fits that expression. */
  string: (pattern?: string | RegExp): string =>
    matcher(pattern === undefined ? "<string>" : `<string with ${print(pattern)}>`, (actual) => {
      if (typeof actual !== "string") return false;
      return typeof pattern === "object" ? actual.search(pattern) >= 0 : actual.includes(pattern ?? "");
    }),

  number: (): number => matcher("<number>", (actual) => typeof actual === "number"),

  instanceOf: <T>(type: abstract new (...args: never) => T): T =>
    matcher(`<${type.name}>`, (actual) => actual instanceof type),

  /** That very object, not an equal one. */
  same: <T>(value: T): T => matcher(`<the same ${print(value)}>`, (actual) => Object.is(actual, value)),

  /** An object that has at least these properties, at any depth. */
  containing: <T>(part: NoInfer<DeepPartial<T>>): T =>
    matcher(`<containing ${print(part)}>`, (actual, captures) => contains(part, actual, captures)),

  /** A Buffer or any other view with these bytes, or with this text as UTF-8. */
  bytes<T extends ArrayBufferView = Uint8Array>(content: string | ArrayLike<number>): T {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : Uint8Array.from(content);
    const description = `<bytes ${print(typeof content === "string" ? content : [...bytes])}>`;
    return matcher(description, (actual) => ArrayBuffer.isView(actual) && matches(bytes, bytesOf(actual), []));
  },

  /** A value that passes `test`. One that makes it throw does not. */
  where: <T>(test: (value: T) => boolean, description = String(test)): T =>
    matcher(`<${description}>`, (actual) => {
      try {
        return test(actual as T);
      } catch {
        // Thrown on, it would reach the code under test, which might swallow it unrecorded.
        return false;
      }
    }),
};

/** Keeps the arguments of the calls that an expectation takes. */
export interface Captor<T> {
  /** The matcher to write in `when`. With `expected`, it matches only that. */
  capture(expected?: T): T;
  /** Oldest first. */
  readonly values: readonly T[];
  /** The latest value. It throws if there is none. */
  readonly value: T;
}

/**
 * Makes a matcher that keeps what it matched.
 *
 * @example
 * const onTimeout = captor<() => void>();
 * when(() => clock.after(1000, onTimeout.capture()));
 * start<typeof clock>();
 * onTimeout.value();
 */
export function captor<T>(): Captor<T> {
  const values: T[] = [];
  return {
    values,
    get value() {
      if (values.length === 0) throw new Error("Nothing was captured: no call has matched the captor's when().");
      return values.at(-1)!;
    },
    capture: (expected = match.any<T>()) =>
      matcher(print(expected), (actual, captures) => {
        captures.push(() => values.push(actual as T));
        return matches(expected, actual, captures);
      }),
  };
}
