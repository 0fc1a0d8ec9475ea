import type { Policy } from "../index.js";
import { bindingOf, isObject } from "../runtime/binding.js";
import { hand, stand } from "../runtime/handing.js";
import { policiesOf, type PolicyName } from "../runtime/serves.js";
import { withPolicies } from "../runtime/shared.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- `any` is what fits both a handle and its concrete type */
type IsHandle<V> = true extends (V extends { readonly "policybind handle": unknown } ? true : false) ? true : false;
type AnyHandle<V> = IsHandle<Awaited<V>> extends true ? any : V;
/** Handles are opaque in a policy and concrete in a binding, so they are left out of the comparison. */
type Loosened<V> = V extends (...args: infer A) => infer R
  ? V | ((...args: { [I in keyof A]: AnyHandle<A[I]> }) => AnyHandle<R>)
  : AnyHandle<V>;
/** What fits `P` at run time, where its associated types need not exist. */
type Fitting<P> = { [K in keyof P as unknown extends P[K] ? never : K]: Loosened<P[K]> };

/** `Disposable`, where the project's `lib` has it. */
type Disposing = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Record<Key, () => void>
  : unknown;

/** Ends a `rebind` that has no callback. So does the end of a `using` block. */
export type Restore = (() => void) & Disposing;

/** With no type argument `P` is `never`, and the binding itself must say what it is for. */
type BindingFor<P> = [P] extends [never] ? object : P | Fitting<P>;

/**
 * Makes `binding` the selected binding for everything that `callback` runs, across `await`s, and for nothing else. In a
 * sealed test, that includes packages and Node's own modules. It returns what `callback` returns.
 *
 * A stock fake, a spread of several, a `mock` and a wrapper of these know their policies. For any other binding give
 * `P`. TypeScript then cannot infer the result's type, so state it as `R` if it matters.
 *
 * @example
 * const code = await rebind(fakeFs({ "/app.json": "{}" }), () => main());
 * await rebind<Store>(memory, () => main());
 *
 * @policybind policies required
 */
export function rebind<P extends Policy = never, R = any>(binding: NoInfer<BindingFor<P>>, callback: () => R): R;
/**
 * Makes `binding` the selected binding until the result is called. It is for `beforeEach`, so not for concurrent tests.
 * In a sealed test, packages get it when they are called from a template.
 *
 * @example
 * beforeEach(() => void (restore = rebind(fakeFs())));
 * afterEach(() => restore());
 *
 * @policybind policies required
 */
export function rebind<P extends Policy = never>(binding: NoInfer<BindingFor<P>>): Restore;
export function rebind(binding: unknown, ...rest: unknown[]): unknown {
  const policies = isObject(binding) ? policiesOf(binding) : [];
  if (policies.length > 0) return rebindAs(policies, binding, rest, true);
  throw new Error(
    "rebind() was not told its policy, and this binding does not know it, as a stock fake or a mock does. Give the " +
      'type argument, as in rebind<Fs>(fake, ...), in code that policybind builds with "mode": "test", for example ' +
      "with `policybind test`.",
  );
}

function rebindAs(policies: readonly PolicyName[], source: unknown, rest: unknown[], isUntyped = false): unknown {
  const bindings = new Map(policies.map(({ id, name }) => [id, { ...bindingOf(source, name), isUntyped }]));
  if (rest.length === 0) {
    const restore = stand(bindings);
    return Object.assign(restore, { [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: restore });
  }
  const [callback] = rest;
  if (typeof callback === "function") return hand(bindings, callback as () => unknown);
  throw new TypeError(
    "rebind() takes a function to run, as in rebind(fake, () => main()). What it was given has run without the binding.",
  );
}

Object.defineProperty(rebind, withPolicies, {
  value:
    (policies: readonly PolicyName[]) =>
    (source: unknown, ...rest: unknown[]): unknown =>
      rebindAs(policies, source, rest),
});
