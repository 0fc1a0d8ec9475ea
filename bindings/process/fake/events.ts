import type { EventEmitter } from "node:events";
import { invalidType } from "../../support/errors.js";
import { nextTurn } from "../../support/turns.js";
import { ProcessExit, systemError } from "./errors.js";
import type { Parent } from "./parent.js";
import { isFatal, signalName, statusOf } from "./signals.js";

const chained = [
  "on",
  "once",
  "off",
  "addListener",
  "removeListener",
  "prependListener",
  "prependOnceListener",
  "removeAllListeners",
] as const;

/** The members that `process` has as an emitter. Those that chain give `self()`. */
export function listening(events: EventEmitter, self: () => object): object {
  const members: Record<string, unknown> = {
    listeners: (event: string) => events.listeners(event),
    listenerCount: (event: string) => events.listenerCount(event),
  };
  for (const name of chained)
    members[name] = (...args: unknown[]) => (Reflect.apply(events[name], events, args), self());
  return members;
}

/** `process.kill`. The processes that exist are this one and the programs that it is running. */
export function kill({ pid: own, running }: Parent, events: EventEmitter, pid: number, signal?: string | number): true {
  if (pid != (pid | 0)) throw invalidType("pid", "of type number", pid);
  const name = signal === 0 ? undefined : signalName(signal || undefined);
  // A negative one is a group, of which each program is taken to be the only member.
  const child = running.get(Math.abs(pid));
  if (!child && Math.abs(pid) !== own && Number(pid) !== 0) throw systemError("ESRCH", "kill");
  if (!name) return true;
  if (child) child(name);
  else if (name !== "SIGKILL" && events.listenerCount(name) > 0)
    nextTurn(() => events.emit(name, name, statusOf(name) - 128), events, `${name} arrives`);
  else if (isFatal(name)) throw new ProcessExit(statusOf(name));
  return true;
}
