// The synchronous, callback and promise forms of a call.
import { promisified } from "../../../src/runtime/promisified.js";
import { invalidType } from "../../support/errors.js";
import { transfers } from "../members.js";
import { withBuffer } from "./calls/transfers.js";
import type { Machine } from "./machine.js";
import { promiseOf, runLater, runSync, type Call } from "./tasks.js";

export type Member = (...args: unknown[]) => unknown;

export const syncForm =
  (machine: Machine, call: Call): Member =>
  (...args) =>
    runSync(call({ machine, form: "sync" }, ...args));

export const promiseForm =
  (machine: Machine, call: Call): Member =>
  (...args) =>
    promiseOf(machine, () => call({ machine, form: "promise" }, ...args));

function takeCallback(args: unknown[]): Member {
  // Wrappers often pass on arguments that they were not given.
  const at = args.findLastIndex((arg) => arg !== undefined);
  if (typeof args[at] !== "function") throw invalidType("cb", "of type function", args[at]);
  return args.splice(at)[0] as Member;
}

export const callbackForm =
  (machine: Machine, call: Call): Member =>
  (...args) => {
    const callback = takeCallback(args);
    const task = call({ machine, form: "callback" }, ...args);
    runLater(machine, task, (value) => (value === undefined ? callback(null) : callback(null, value)), callback);
  };

/** The callback form of a call that hands its buffer back. */
export function transferForm(machine: Machine, call: Call, name: string): Member {
  const member: Member = (fd, ...given) => {
    const callback = takeCallback(given);
    const args = name === "read" ? withBuffer(given) : given;
    const task = call({ machine, form: "callback" }, fd, ...args);
    runLater(
      machine,
      task,
      (count) => callback(null, count, args[0]),
      (error) => callback(error, 0, args[0]),
    );
  };
  const [countName, bufferName] = transfers[name]!;
  const promised: Member = (...args) =>
    new Promise((resolve, reject) => {
      member(...args, (error: unknown, count: number, buffer: unknown) =>
        error ? reject(error) : resolve({ [countName]: count, [bufferName]: buffer }),
      );
    });
  return Object.assign(member, { [promisified]: promised });
}
