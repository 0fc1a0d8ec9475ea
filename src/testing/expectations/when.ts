import { callMember } from "../../runtime/inside.js";
import type { Callable } from "../doubles/call.js";
import { registry } from "../doubles/registry.js";
import { Site } from "../messages/site.js";
import { Expected, passThrough, type Answer } from "./expected.js";

/**
 * What to do about a call whose result is an `R`. Answers chain into a sequence, whose last one repeats.
 * Without a count, the call is expected at least once for each answer.
 */
export interface Expectation<R> {
  returns(value: R): this;
  throws(error: unknown): this;
  resolves(value: R extends PromiseLike<infer Value> ? Value : never): this;
  rejects(error: R extends PromiseLike<unknown> ? unknown : never): this;
  /** Answers with a function of the call's arguments, which can call a callback or fill in an argument. */
  does(implementation: Callable<R>): this;
  /** Answers with the wrapped or starting member. */
  passesThrough(): this;
  times(count: number): this;
  once(): this;
  atLeast(count: number): this;
  atMost(count: number): this;
  /** Allows the call without requiring it. */
  anyTimes(): this;
  /** Forbids the call, whatever other expectations, starting members or a wrapped binding would allow. */
  never(): void;
}

const stateKey = Symbol.for("policybind.expectation.1");

/**
 * Expects the one call, `new` or read of a mock or wrapper that `use` makes. That use is not carried out or logged.
 *
 * @example
 * when(() => fs.readFile("a.txt", "utf8")).rejects(errno("EBUSY")).resolves("text");
 * when(() => fs.unlink(match.any())).never();
 */
export function when<R>(use: () => R): Expectation<R> {
  const { double, invocation } = rehearse(use);
  const expected = new Expected(invocation, double.label(invocation.member), new Site(when));
  double.expectations.push(expected);

  const answer = (next: Answer): Expectation<R> => (expected.answers.push(next), expectation);
  const promise = (next: Answer): Expectation<R> => ((expected.isAsync = true), answer(next));
  const count = (least: number, most: number): Expectation<R> => {
    const wrong = [least, most].find((n) => !(n >= 0 && (Number.isInteger(n) || (n === Infinity && least !== n))));
    if (wrong !== undefined) throw new RangeError(`A count of calls is a whole number, 0 or more, not ${wrong}.`);
    if (least > most) throw new RangeError(`No count is at least ${least} and at most ${most}.`);
    Object.assign(expected, { least, most });
    return expectation;
  };
  const expectation: Expectation<R> = {
    returns: (value) => answer(() => value),
    throws: (error) =>
      answer(() => {
        throw error;
      }),
    resolves: (value) => promise(() => Promise.resolve(value)),
    rejects: (error) => promise(() => Promise.reject(error)),
    does: (implementation) => answer(({ member, args }) => callMember(implementation, member, undefined, args)),
    passesThrough() {
      if (invocation.real) return answer(passThrough);
      throw new TypeError(`${expected.label} has nothing to pass through to. Use wrap(), or give mock() that member.`);
    },
    times: (n) => count(n, n),
    once: () => count(1, 1),
    atLeast: (n) => count(n, expected.most),
    atMost: (n) => count(expected.least ?? 0, n),
    anyTimes: () => count(0, Infinity),
    never: () => void count(0, 0),
  };
  return Object.defineProperty(expectation, stateKey, { value: expected });
}

function rehearse(use: () => unknown): NonNullable<typeof registry.rehearsal>[number] {
  const example = 'as in when(() => m.read("a"))';
  if (typeof use !== "function") throw new TypeError(`when() takes a function that makes the call, ${example}.`);
  const outer = registry.rehearsal;
  const uses: NonNullable<typeof outer> = (registry.rehearsal = []);
  try {
    use();
  } finally {
    registry.rehearsal = outer;
  }
  const made = uses.filter(({ invocation }) => invocation.kind !== "read");
  if (made.length > 1) {
    const members = made.map(({ invocation }) => invocation.member).join(", ");
    throw new TypeError(
      `The function given to when() made ${made.length} calls (${members}). Give each its own when().`,
    );
  }
  // A wrapper passes a read on to the mock inside it, so the first is the one that the test wrote.
  const chosen = made[0] ?? uses[0];
  if (chosen) return chosen;
  throw new TypeError(
    `The function given to when() used no mock. It must use what mock() or wrap() returned, ${example}. ` +
      "For a fake or a real binding, use wrap(binding) in its place.",
  );
}

/**
 * Requires that each expectation is met before the next is used, and is not used after that. They may belong to
 * different mocks.
 *
 * @example
 * inOrder(when(() => lock.enter()), when(() => log.write("in")), when(() => lock.leave()));
 */
export function inOrder(...expectations: Pick<Expectation<unknown>, "never">[]): void {
  const sequence = expectations.map((expectation) => {
    const expected = (expectation as { [stateKey]?: Expected } | undefined)?.[stateKey];
    if (!expected) throw new TypeError("inOrder() takes what when() returned.");
    return expected;
  });
  if (new Set(sequence).size < sequence.length)
    throw new TypeError("inOrder() was given one expectation twice. Write a when() for each place in the order.");
  sequence.forEach((expected, index) => {
    expected.earlier.push(...sequence.slice(0, index));
    expected.later.push(...sequence.slice(index + 1));
  });
}
