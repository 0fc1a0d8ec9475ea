import { fakeClock } from "policybind/clock/mock";
import { mock } from "policybind/testing";
import type { Clock } from "./policy.js";

/** A fresh binding for one test. A member that is not listed throws until the test says what it does. */
export function mockClock(fake = fakeClock()) {
  return mock<Clock>({
    now: fake.now,
  });
}

export default mockClock();
