/** What the compiler knows of a policy. */
export interface PolicyInfo {
  /** The same for every file, build and machine. */
  readonly id: string;
  /** The interface's name. */
  readonly name: string;
  /** The members that can be listed without types, associated types included. */
  readonly members: readonly string[];
  /** Those of `members` that are known not to be functions. */
  readonly values: readonly string[];
  /** The policy may have members besides `members`, as with `extends typeof fs`. */
  readonly open: boolean;
}

/** An object or module that supplies a policy's members. */
export interface Binding {
  readonly members: Record<string, unknown>;
  /** `this` for calls: the object itself, or nothing for a module. */
  readonly receiver: object | undefined;
  /** It was given to `rebind` with no type argument. */
  readonly isUntyped?: boolean;
}

interface Shared {
  /** What `rebind` without a callback has set, oldest first, by policy id: each call's own, and all up to it. */
  standing?: readonly Readonly<Record<"own" | "all", ReadonlyMap<string, Binding>>>[];
  /** Every instantiation, to its template. */
  readonly templates: WeakMap<object, object>;
  readonly fixedSlots: WeakMap<object, Map<string, object>>;
  /** Stand-ins for function members, to what they now stand for. */
  readonly standIns: WeakMap<object, () => unknown>;
  readonly modules: WeakMap<object, Binding>;
  readonly modulesByExport: WeakMap<object, Binding[]>;
}

const key = Symbol.for("policybind.runtime.1");

/** On the global object, so that the ESM build, the CommonJS build and a second copy of the package agree. */
export const shared: Shared = ((globalThis as { [key]?: Shared })[key] ??= {
  templates: new WeakMap(),
  fixedSlots: new WeakMap(),
  standIns: new WeakMap(),
  modules: new WeakMap(),
  modulesByExport: new WeakMap(),
});

/**
 * A function marked `@policybind policies` that has a method under this key is replaced, at each call with a policy
 * type argument, by what the method returns for those policies.
 */
export const withPolicies: unique symbol = Symbol.for("policybind.withPolicies") as never;

export function remember<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  at: K,
  make: () => V,
): V {
  let value = cache.get(at);
  if (value === undefined) cache.set(at, (value = make()));
  return value;
}
