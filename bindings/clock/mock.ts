import { unbound } from "../support/unbound.js";
import type { Clock } from "./policy.js";

export { fakeClock, type FakeClock, type FakeClockOptions } from "./fake/index.js";

/** What a test gets when it gives no binding: every call throws. */
export default unbound<Clock>("Clock", "fakeClock", [
  ...["now", "Date", "Date.now", "performance.now", "hrtime", "hrtime.bigint", "sleep", "timeoutSignal"],
  ...["setTimeout", "setTimeout.promisified", "setImmediate", "setImmediate.promisified", "setInterval"],
  ...["clearTimeout", "clearImmediate", "clearInterval"],
  ...["setTimeout", "setImmediate", "setInterval", "scheduler.wait", "scheduler.yield"].map(
    (name) => `timersPromises.${name}`,
  ),
]);
