import { listOf } from "../faults/fault.js";
import { checkFault, checkKeys, checkMember } from "../faults/validate.js";
import type { Options } from "./options.js";

/** Any of these asks for more than failing whole calls. */
export const searchKeys = ["partial", "crashes", "schedules", "lag", "depth", "seed"] as const;

export const noCallToFail =
  "The sweep found no call to fail. Does `run` use the binding that it is given, as in f<typeof fs>()?";

export function checkOptions(options: Options): void {
  const keys = ["binding", "run", "check", "faults", "handles", "only", "timeout", ...searchKeys];
  checkKeys("sweep()'s argument", options, keys);
  if (typeof options.binding !== "function" || typeof options.run !== "function")
    throw new TypeError("sweep() needs two functions: `binding`, to make a fresh binding for each run, and `run`.");
  const { partial = false, crashes = false, schedules = 0, lag = 0, depth = 1, seed = 0, check } = options;
  const rules: [holds: boolean, message: string][] = [
    [typeof partial === "boolean", "`partial` is true or false"],
    [typeof crashes === "boolean", "`crashes` is true or false"],
    [!crashes || typeof check === "function", "`crashes` needs a `check`, to look at the disk afterwards"],
    [Number.isSafeInteger(schedules) && schedules >= 0, "`schedules` is a whole number of orders"],
    [typeof lag === "number" && lag >= 0, "`lag` is a number of milliseconds, 0 or more"],
    [Number.isSafeInteger(depth) && depth >= 1, "`depth` is a whole number of faults, 1 or more"],
    [Number.isSafeInteger(seed), "`seed` is a whole number"],
  ];
  const broken = rules.find(([holds]) => !holds);
  if (broken) throw new TypeError(`Invalid sweep: ${broken[1]}.`);
}

/** The options that name members can be checked only once there is a binding. */
export function checkAgainst(binding: object, { faults = [], handles = [] }: Options): void {
  for (const fault of faults) checkFault(binding, fault, []);
  for (const rule of handles) {
    checkKeys("A handle rule", rule, ["open", "close", "method", "opened", "closed"]);
    if (rule.open === undefined || (rule.close ?? rule.method) === undefined)
      throw new TypeError("A handle rule needs `open`, and `close` or `method`.");
    for (const name of [...listOf(rule.open), ...listOf(rule.close)]) checkMember(binding, name);
  }
}
