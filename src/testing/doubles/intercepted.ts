import { callMember } from "../../runtime/inside.js";
import { scopes } from "../../runtime/scope.js";
import { promisified } from "../../runtime/promisified.js";
import { Site } from "../messages/site.js";
import type { Callable } from "./call.js";
import type { Double, Invocation } from "./double.js";

type Entry = (args: unknown[], site: Site, newTarget?: Callable) => unknown;
/** A wrapper calls a wrapped double's member through its entry, so that the call site stays the user's. */
const entries = new WeakMap<object, { enter: Entry; implementation: Callable | undefined }>();

/** The function under any number of wrappers. */
export function unwrapped(member: Callable | undefined): Callable | undefined {
  const entry = member && entries.get(member);
  return entry ? unwrapped(entry.implementation) : member;
}

/** A function that stands for the `member`. Static properties and `instanceof` reach `implementation`. */
export function intercepted(
  double: Double,
  member: string,
  implementation: Callable | undefined,
  receiver: unknown,
  about: Pick<Invocation, "handle" | "isPromisified"> = {},
): Callable {
  const enter: Entry = (args, site, newTarget) => {
    const target = newTarget === standIn ? implementation : newTarget;
    const real = (given: unknown[]): unknown => {
      const inner = entries.get(implementation!);
      if (inner) return inner.enter(given, site, target);
      return target
        ? Reflect.construct(implementation!, given, target)
        : callMember(implementation!, member, receiver, given);
    };
    const kind = newTarget ? "new" : "call";
    return double.invoke({ kind, member, args, site, implementation, real: implementation && real, ...about });
  };
  const traps: ProxyHandler<Callable> = {
    apply: (_, __, args) => enter(args, new Site(traps.apply!)),
    construct: (_, args, newTarget) => enter(args, new Site(traps.construct!), newTarget as Callable) as object,
  };
  const standIn: Callable = new Proxy(withPromisified(implementation) ?? named(member), traps);
  entries.set(standIn, { enter, implementation });
  scopes.sealAware.add(standIn);
  return standIn;

  /** `util.promisify` prefers a function's own promise form, which would go round the double. */
  function withPromisified(original: Callable | undefined): Callable | undefined {
    const form = original && (Reflect.get(original, promisified) as unknown);
    if (typeof form !== "function" || form === original) return original;
    const value = intercepted(double, member, form as Callable, receiver, { isPromisified: true });
    return Object.defineProperty(Object.setPrototypeOf(named(member), original!), promisified, { value });
  }
}

function named(name: string): Callable {
  return Object.defineProperty(function () {}, "name", { value: name });
}
