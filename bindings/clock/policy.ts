import type * as timers from "node:timers/promises";
import type { Policy } from "../../src/index.js";

/**
 * The time, timers and sleeping.
 *
 * @example
 * async function timed<T extends Clock>(work: () => Promise<void>): Promise<number> {
 *   const started = policy<T>().now();
 *   await work();
 *   return policy<T>().now() - started;
 * }
 */
export interface Clock
  extends
    Policy,
    Pick<DateConstructor, "now">,
    Pick<NodeJS.Process, "hrtime">,
    Pick<
      typeof globalThis,
      "Date" | "setTimeout" | "clearTimeout" | "setInterval" | "clearInterval" | "setImmediate" | "clearImmediate"
    > {
  readonly performance: Pick<typeof performance, "now" | "timeOrigin">;
  /** `setTimeout` of node:timers/promises. */
  readonly sleep: typeof timers.setTimeout;
  /** node:timers/promises. */
  readonly timersPromises: Pick<typeof timers, "setTimeout" | "setImmediate" | "setInterval" | "scheduler">;
  /** `AbortSignal.timeout`. */
  readonly timeoutSignal: typeof AbortSignal.timeout;
}
