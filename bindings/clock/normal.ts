import * as timersPromises from "node:timers/promises";
import type { Clock } from "./policy.js";

export { setTimeout as sleep } from "node:timers/promises";
export { timersPromises };

export const now: Clock["now"] = Date.now;
export const hrtime: Clock["hrtime"] = process.hrtime;
export const timeoutSignal: Clock["timeoutSignal"] = (milliseconds) => AbortSignal.timeout(milliseconds);

// An export declared under a global's name would hide that global.
const realDate: Clock["Date"] = Date;
const realPerformance: Clock["performance"] = performance;
const realSetTimeout: Clock["setTimeout"] = setTimeout;
const realClearTimeout: Clock["clearTimeout"] = clearTimeout;
const realSetInterval: Clock["setInterval"] = setInterval;
const realClearInterval: Clock["clearInterval"] = clearInterval;
const realSetImmediate: Clock["setImmediate"] = setImmediate;
const realClearImmediate: Clock["clearImmediate"] = clearImmediate;

export {
  realDate as Date,
  realPerformance as performance,
  realSetTimeout as setTimeout,
  realClearTimeout as clearTimeout,
  realSetInterval as setInterval,
  realClearInterval as clearInterval,
  realSetImmediate as setImmediate,
  realClearImmediate as clearImmediate,
};
