// The ways to read a clock.
import { original } from "../../../src/runtime/scope.js";
import { invalidType, outOfRange } from "../../support/errors.js";
import type { Clock } from "../policy.js";

/** A test runner's fake `Date` is a subclass of the real one, and its instances name the real one as their constructor. */
const RealDate = original(new Date(0).constructor) as DateConstructor;

/** A `Date` whose instances are ordinary dates. */
export function createDate(now: () => number): DateConstructor {
  function Date(...args: unknown[]): unknown {
    if (!new.target) return new RealDate(now()).toString();
    return Reflect.construct(RealDate, args.length > 0 ? args : [now()], new.target === Date ? RealDate : new.target);
  }
  const { prototype, parse, UTC } = RealDate;
  return Object.assign(Date, { prototype, parse, UTC, now }) as unknown as DateConstructor;
}

export function createHrtime(elapsed: () => number): Clock["hrtime"] {
  const bigint = (): bigint => BigInt(Math.floor(elapsed())) * 1_000_000n + BigInt(Math.round((elapsed() % 1) * 1e6));
  function hrtime(since: [number, number] = [0, 0]): [number, number] {
    if (!Array.isArray(since)) throw invalidType("time", "an instance of Array", since);
    if (since.length !== 2) throw outOfRange("time", "2", since.length);
    const seconds = Number(bigint() / 1_000_000_000n) - since[0];
    const nanoseconds = Number(bigint() % 1_000_000_000n) - since[1];
    return nanoseconds < 0 ? [seconds - 1, nanoseconds + 1e9] : [seconds, nanoseconds];
  }
  return Object.assign(hrtime, { bigint });
}
