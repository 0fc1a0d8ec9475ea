// Switches for what is read and not called, such as `process.env`.
import { really, scopes } from "../runtime/scope.js";
import type { StockName } from "../runtime/serves.js";
import { replace, type Members } from "./node.js";
import { handed, scopeInForce } from "./switch.js";

const getters = new WeakSet<object>();

function descriptorOf(owner: object | null, key: string): PropertyDescriptor | undefined {
  return owner
    ? (Object.getOwnPropertyDescriptor(owner, key) ?? descriptorOf(Object.getPrototypeOf(owner), key))
    : undefined;
}

/** Makes `owner[key]` what `read` finds in the handed binding, unless the reader `isExempt`. */
export function switchValue(
  owner: object,
  key: string,
  policy: StockName,
  read: (members: Members) => unknown = (members) => members[key],
  isExempt?: () => boolean,
): void {
  const real = descriptorOf(owner, key);
  if (!real?.configurable || getters.has(real.get!)) return;
  const binding = (): Members | undefined => {
    const members = handed(scopeInForce(), policy);
    return members && !isExempt?.() ? members : undefined;
  };
  function get(): unknown {
    const members = binding();
    if (members) return really(() => read(members));
    return real!.get ? real!.get.call(owner) : real!.value;
  }
  function set(value: unknown): void {
    const members = binding();
    if (members) really(() => (members[key] = value));
    else if (real!.set) real!.set.call(owner, value);
    else if (real!.writable) real!.value = value;
  }
  getters.add(get);
  Object.defineProperty(owner, key, { get, set, enumerable: real.enumerable, configurable: true });
}

/**
 * Puts in the place of the object `owner[key]` a view of it, or of the handed binding's. Unlike a getter, a view is
 * still right in a module that took it as it loaded.
 */
export function switchObject(owner: object, key: string, isExempt?: (name: PropertyKey) => boolean): void {
  const real = (owner as Members)[key] as object;
  if (typeof real !== "object" || !real || scopes.originals.has(real)) return;
  function target(name?: PropertyKey): object {
    if (name !== undefined && isExempt?.(name)) return real;
    const members = handed(scopeInForce(), "Process");
    const found = members ? (really(() => members[key]) as object) : real;
    // The normal binding gives this view back.
    return scopes.originals.has(found) ? real : found;
  }
  const view = new Proxy(real, {
    get: (_, name) => Reflect.get(target(name), name),
    set: (_, name, value) => Reflect.set(target(), name, value),
    has: (_, name) => Reflect.has(target(), name),
    deleteProperty: (_, name) => Reflect.deleteProperty(target(), name),
    ownKeys: () => Reflect.ownKeys(target()),
    getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(target(), name),
    defineProperty: (_, name, descriptor) => Reflect.defineProperty(target(), name, descriptor),
  });
  scopes.originals.set(view, real);
  replace(owner, key, view);
}
