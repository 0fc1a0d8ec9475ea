import { constants } from "node:os";
import { notModelled } from "../../support/errors.js";

export function signalName(signal: unknown = "SIGTERM"): NodeJS.Signals {
  const wanted = typeof signal === "string" ? signal.toUpperCase() : signal;
  const [name] = Object.entries(constants.signals).find((entry) => entry.includes(wanted as never)) ?? [];
  if (name === undefined)
    throw Object.assign(new TypeError(`Unknown signal: ${String(signal)}`), { code: "ERR_UNKNOWN_SIGNAL" });
  return name as NodeJS.Signals;
}

/** The status by which a shell reports that `signal` killed a program. */
export const statusOf = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

/** Whether `signal` ends a program that has no handler for it. */
export function isFatal(signal: NodeJS.Signals): boolean {
  if (/^SIG(STOP|TSTP|TTIN|TTOU)$/.test(signal))
    throw notModelled("fakeProcess", `a program stopped by ${signal}`, "Replace `kill` in this test.");
  return !/^SIG(CHLD|CONT|URG|WINCH)$/.test(signal);
}
