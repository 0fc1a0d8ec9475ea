// Under the seal, Node's modules are real inside a binding's members, and sealed again in what those call back.
import { currentScope, scopes, sealedScope, within, type Scope } from "./scope.js";
import { remember } from "./shared.js";

type Callable = (...args: unknown[]) => unknown;

interface Callback {
  readonly given: Callable;
  /** One for each function, so that a binding can tell when it is given the same one again. */
  readonly passed: Callable;
  /** Where it was last given from, for a binding that keeps it and is told from outside to call it. */
  from: Scope;
}

const callbacks = new WeakMap<object, Callback>();

function callbackFor(given: Callable, scope: Scope): Callable {
  const callback: Callback = remember(callbacks, given, () => {
    const apply = (_: Callable, self: unknown, args: unknown[]): unknown => {
      const now = currentScope();
      return within(now?.caller ?? now ?? callback.from, () => Reflect.apply(given, self, args));
    };
    return { given, passed: new Proxy(given, { apply }), from: scope };
  });
  callback.from = scope;
  callbacks.set(callback.passed, callback);
  return callback.passed;
}

const isCallback = (value: unknown): value is Callable =>
  typeof value === "function" && Object.getOwnPropertyDescriptor(value, "prototype")?.writable !== false;

/** A member that takes a listener away must get it in the form in which it was added. */
const isRemover = (name: string): boolean => /(?:^|\.)(?:off|remove|un[a-z]|clear|cancel|delete|detach)/.test(name);

const emitters = new WeakSet<object>();

/** The listeners of a stream or a socket that a member returns are the caller's code too. */
function leaving(result: unknown): unknown {
  if (typeof result === "function") return callbacks.get(result)?.given ?? result;
  const { EventEmitter } = process.getBuiltinModule("node:events");
  if (!(result instanceof EventEmitter) || result === process || emitters.has(result)) return result;
  emitters.add(result);
  const { emit } = result;
  function value(this: unknown, ...args: unknown[]): unknown {
    const caller = currentScope()?.caller;
    return caller ? within(caller, () => Reflect.apply(emit, this, args)) : Reflect.apply(emit, this, args);
  }
  Reflect.defineProperty(result, "emit", { value, writable: true, configurable: true });
  // A child process is heard through its streams.
  for (const stream of ["stdout", "stderr"]) leaving(Object.getOwnPropertyDescriptor(result, stream)?.value);
  return result;
}

/** Whether a call of `member` has to go through `callMember`. */
export const needsInside = (member: object, name: string): boolean =>
  scopes.seal !== undefined && !scopes.sealAware.has(member) && (sealedScope() !== undefined || isRemover(name));

/**
 * Calls a binding's member. One that `forwards` is no more than another name for Node's own function: it reaches
 * whatever fake is in force, and is let through where there is none.
 */
export function callMember(member: Callable, name: string, self: unknown, args: unknown[], forwards = false): unknown {
  if (!needsInside(member, name)) return Reflect.apply(member, self, args);
  const scope = sealedScope();
  const caller = scope?.caller ?? scope;
  const passed = args.map((arg) => {
    if (!isCallback(arg)) return arg;
    return caller && !isRemover(name) ? callbackFor(arg, caller) : (callbacks.get(arg)?.passed ?? arg);
  });
  const call = (): unknown => Reflect.apply(member, self, passed);
  if (!caller) return call();
  return leaving(within({ bindings: caller.bindings, caller, forwards }, call));
}
