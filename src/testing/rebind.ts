import type { AsyncLocalStorage } from "node:async_hooks";
import type { Policy } from "../index.js";
import { bindingOf } from "../runtime/binding.js";
import { shared, withPolicies, type Binding, type PolicyInfo } from "../runtime/shared.js";

type Bindings = ReadonlyMap<string, Binding>;
type Storage = Pick<AsyncLocalStorage<Bindings>, "getStore"> & { run<R>(bindings: Bindings, callback: () => R): R };

/** Browsers cannot follow a callback across `await`, so there it must finish at once. */
function synchronousStorage(): Storage {
  let current: Bindings | undefined;
  return {
    getStore: () => current,
    run(bindings, callback) {
      const outer = current;
      current = bindings;
      try {
        const result = callback();
        if (!(result instanceof Promise)) return result;
        throw new Error(
          "rebind() cannot follow `await` without AsyncLocalStorage. Pass the binding: f<typeof fake>().",
        );
      } finally {
        current = outer;
      }
    },
  };
}

const storageKey = Symbol.for("policybind.rebind.1");

function storage(): Storage {
  return ((globalThis as { [storageKey]?: Storage })[storageKey] ??= (() => {
    // Not an import, which a browser bundle could not resolve.
    const hooks = globalThis.process?.getBuiltinModule?.("node:async_hooks");
    const made: Storage = hooks ? new hooks.AsyncLocalStorage<Bindings>() : synchronousStorage();
    shared.rebound = () => made.getStore();
    return made;
  })());
}

/* eslint-disable @typescript-eslint/no-explicit-any -- `any` is what fits both a handle and its concrete type */
type IsHandle<V> = true extends (V extends { readonly "policybind handle": unknown } ? true : false) ? true : false;
type AnyHandle<V> = IsHandle<Awaited<V>> extends true ? any : V;
/** Handles are opaque in a policy and concrete in a binding, so they are left out of the comparison. */
type Loosened<V> = V extends (...args: infer A) => infer R
  ? V | ((...args: { [I in keyof A]: AnyHandle<A[I]> }) => AnyHandle<R>)
  : AnyHandle<V>;
/** What fits `P` at run time, where its associated types need not exist. */
type Fitting<P> = { [K in keyof P as unknown extends P[K] ? never : K]: Loosened<P[K]> };

/**
 * Makes `binding` the selected binding of `P` for everything that `callback` runs, across `await`s, and for nothing else.
 * It returns what `callback` returns; TypeScript cannot infer that type once `P` is given, so state it as `R` if it matters.
 *
 * @example
 * await rebind<Fs>(fakeFs({ "/app.json": "{}" }), () => main());
 *
 * @policybind policies required
 */
export function rebind<P extends Policy, R = any>(_binding: NoInfer<P | Fitting<P>>, _callback: () => R): R {
  throw new Error(
    "rebind() was not told its policy. Call it as rebind<Fs>(fake, ...) in code that policybind builds with " +
      '"mode": "test", for example with `policybind test`.',
  );
}

Object.defineProperty(rebind, withPolicies, {
  value:
    (policies: readonly PolicyInfo[]) =>
    <R>(source: unknown, callback: () => R): R => {
      const bindings = new Map(storage().getStore());
      for (const { id, name } of policies) bindings.set(id, bindingOf(source, name));
      return storage().run(bindings, callback);
    },
});
