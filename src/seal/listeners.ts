// The listeners of `process`.
import { carry, original, outside } from "../runtime/scope.js";
import { callingFiles, isNode, isRunner } from "./callers.js";
import { surround, type Callable } from "./node.js";
import { callReal, handed, serve, type Call, type Install } from "./switch.js";

/** Each with the member of the released policy that does for it, where there is one. */
const listening = {
  on: "on",
  addListener: "on",
  prependListener: "on",
  once: "once",
  prependOnceListener: "once",
  off: "off",
  removeListener: "off",
  removeAllListeners: undefined,
  listeners: undefined,
  listenerCount: undefined,
};

/** A listener for "exit" runs when the call is long over, and what it cleans up is still the fake's. */
function addCarried({ self, args: [event, listener] }: Call, name: string): unknown {
  const host = self as Record<string, Callable>;
  const carried = carry(listener as Callable);
  function added(this: unknown, ...args: unknown[]): unknown {
    if (/once/i.test(name)) outside(() => host.off!(event, added));
    return carried.apply(this, args);
  }
  // An emitter lists and removes a function by its `listener`.
  const add = original(name.startsWith("prepend") ? host.prependListener! : host.on!);
  return outside(() => add.call(host, event, Object.assign(added, { listener })));
}

function listen(call: Call, name: string, plain: string | undefined): unknown {
  const files = callingFiles(1);
  if (isNode(files[0] ?? "") || isRunner(files)) return callReal(call);
  const members = handed(call.scope, "Process");
  if (!members)
    return plain?.startsWith("on") && typeof call.args[1] === "function" ? addCarried(call, name) : callReal(call);
  const result = serve(call, members, name in members ? name : (plain ?? name));
  return name.startsWith("listener") ? result : call.self;
}

export function sealListeners(host: object, put: Install): void {
  for (const [name, plain] of Object.entries(listening))
    put(host, name, { policy: "Process", name: `process.${name}`, route: (call) => listen(call, name, plain) });
}

/** A runner hears of an uncaught error in the scope that threw it, and may go on to the next test from there. */
export function leaveOnUncaught(): void {
  surround(process, "emit", (proceed, [event]) =>
    event === "uncaughtException" || event === "unhandledRejection" ? outside(proceed) : proceed(),
  );
}
