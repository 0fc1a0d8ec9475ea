import { functionsOf, unbound } from "../support/unbound.js";
import { fakeClock } from "./fake/index.js";
import type { Clock } from "./policy.js";

export { fakeClock, type FakeClock, type FakeClockOptions } from "./fake/index.js";

/** What a test gets when it gives no binding: every call throws. */
export default unbound<Clock>("Clock", "fakeClock", functionsOf(fakeClock()));
