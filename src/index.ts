/**
 * An interface that extends `Policy` is a policy. The modules beside its file are its bindings.
 *
 * @example
 * export interface Clock extends Policy {
 *   now: () => number;
 * }
 *
 * @policybind base
 */
export interface Policy {}

// Structural, so that handles from two copies of this file fit each other.
type Opaque<K> = { readonly "policybind handle": K };

/**
 * The associated type `K` of policy `T`: opaque inside a template, concrete once `T` is a binding.
 *
 * @example
 * function close<T extends Sync>(mutex: Handle<T, "Mutex">): void;
 */
export type Handle<T, K extends keyof T> = T[K] &
  (T extends unknown ? (unknown extends T[K] ? Opaque<K> : unknown) : never);

/**
 * The members of the binding for `T`. The build replaces every call.
 *
 * @example
 * function stamp<T extends Clock>(): number {
 *   return policy<T>().now();
 * }
 *
 * @policybind access
 */
export function policy<T extends Policy>(): T {
  throw new Error(
    "policy() ran without the policybind transform. Build with `policybind build`, with `tspc` instead of `tsc`, " +
      "or with a bundler plugin such as policybind/vite, or run with `node --import policybind/register`.",
  );
}
