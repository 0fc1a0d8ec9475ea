import type { EventEmitter } from "node:events";
import type { Duplex } from "node:stream";
import { isDirected } from "../../../bindings/support/turns.js";
import { isPromise, type Callable } from "../doubles/call.js";
import type { Invocation } from "../doubles/double.js";
import { completed, errno } from "./errno.js";
import type { AnyFault, Via } from "./fault.js";
import { hasMethods } from "./handles.js";
import { later } from "./later.js";
import { hasCallback, type Traits } from "./stock.js";

export function errorOf({ error }: AnyFault, { member, args }: Invocation, traits: Traits): unknown {
  if (error === undefined) return traits.error?.() ?? errno(traits.code ?? "EIO", traits.details ?? {});
  return completed(typeof error === "function" ? error({ member, args }) : error, traits.details);
}

/** Thrown where a fault does not suit the member; the injector turns it into a failure of the test. */
export class UnsuitableFault extends Error {}

/** Fails a call in the way `via`, and gives what the call returns. */
export function deliver(error: unknown, via: Via, invocation: Invocation, traits: Traits, proceed: Callable): unknown {
  const { member, args, handle } = invocation;
  switch (via) {
    case "throw":
      throw error;
    case "reject":
      return isDirected() ? new Promise((_, reject) => later(() => reject(error))) : Promise.reject(error);
    case "callback":
      if (!hasCallback(args)) throw new UnsuitableFault("its last argument is not a callback");
      later(() => (args.at(-1) as Callable)(error, ...(traits.failed ? ["", ""] : [])));
      return traits.failed?.(error);
    case "event": {
      if (traits.failed) return traits.failed(error);
      if (member === "Socket.read") return ((handle as Duplex).destroy(error as Error), false);
      // Only the member itself can make an emitter of the user's own.
      const emitter: unknown = handle ?? proceed(args);
      if (hasMethods(emitter, "destroy", "on")) (emitter as Duplex).destroy(error as Error);
      else if (hasMethods(emitter, "emit")) later(() => (emitter as EventEmitter).emit("error", error));
      else throw new UnsuitableFault("it returns nothing that emits events");
      return emitter;
    }
  }
}

/** A close that fails has still released its handle, as on Linux: closing again is a bug, and nothing leaks. */
export function closeThen(fail: () => unknown, { args }: Invocation, proceed: Callable): unknown {
  if (hasCallback(args)) return proceed([...args.slice(0, -1), fail]);
  const result = proceed(args);
  return isPromise(result) ? result.then(fail) : fail();
}
