import type { EventEmitter } from "node:events";
import { carry } from "../../../src/runtime/scope.js";
import { invalidType } from "../../support/errors.js";
import { nextTurn } from "../../support/turns.js";
import { ProcessExit, systemError } from "./errors.js";
import type { Parent } from "./parent.js";
import { isFatal, signalName, statusOf } from "./signals.js";

type Listener = (...args: unknown[]) => void;

/** The members that `process` has as an emitter. Those that chain give `self()`. */
export function listening(events: EventEmitter, self: () => object): object {
  const adding = (method: "on" | "prependListener", isOnce: boolean) => (event: string, listener: Listener) => {
    if (typeof listener !== "function") throw invalidType("listener", "of type function", listener);
    // The test emits from outside the call that listens, whose bindings must still hold.
    const carried: Listener = carry((...args) => {
      if (isOnce) events.off(event, carried);
      listener.apply(self(), args);
    });
    // An emitter knows a wrapper by this property.
    events[method](event, Object.assign(carried, { listener }));
    return self();
  };
  const on = adding("on", false);
  const off = (event: string, listener: Listener): object => (events.off(event, listener), self());
  return {
    on,
    addListener: on,
    once: adding("on", true),
    prependListener: adding("prependListener", false),
    prependOnceListener: adding("prependListener", true),
    off,
    removeListener: off,
    removeAllListeners: (...event: [string?]) => (events.removeAllListeners(...event), self()),
    listeners: (event: string) => events.listeners(event),
    listenerCount: (event: string) => events.listenerCount(event),
  };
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
