// How a binding tells at run time which policies it is for.
import { isObject } from "./binding.js";
import { promisified } from "./promisified.js";
import { scopes } from "./scope.js";

export interface PolicyName {
  readonly id: string;
  readonly name: string;
}

export const stockNames = ["Fs", "Clock", "Net", "Process", "Random", "Fetch"] as const;
export type StockName = (typeof stockNames)[number];

/** The id is the one that the compiler gives the policy. */
export const stockPolicy = (name: StockName): PolicyName => ({
  id: `policybind/bindings/${name.toLowerCase()}/${name}`,
  name,
});

const prefix = "policybind.serves:";

/** One enumerable symbol for each policy, so that a spread of several bindings has the marks of all. */
export const markOf = ({ id }: PolicyName): symbol => Symbol.for(prefix + id);

export const isMark = (key: PropertyKey): boolean =>
  typeof key === "symbol" && Symbol.keyFor(key)?.startsWith(prefix) === true;

/** The policies that `binding` is known to serve. */
export function policiesOf(binding: object): PolicyName[] {
  // Listing the members of a recording's stand-in would be recorded.
  if (Reflect.get(binding, Symbol.for("policybind.standIn"))) return [];
  const found = new Map<PropertyKey, PolicyName>();
  for (let at: object | null = binding; at; at = Object.getPrototypeOf(at) as object | null)
    for (const key of Reflect.ownKeys(at).filter(isMark)) found.set(key, Reflect.get(binding, key) as PolicyName);
  return [...found.values()];
}

/** Gives `target`, which stands for `source`, the same marks. */
export function servesAs<B extends object>(source: object, target: B): B {
  return Object.assign(target, Object.fromEntries(policiesOf(source).map((policy) => [markOf(policy), policy])));
}

/**
 * Says that the functions of `members` need no help under the seal: they reach Node through `really` or `original`,
 * and call back in the caller's context. Any other member is run with Node's modules real, also after an `await`.
 */
export function sealAware<M extends object>(members: M, depth = 2): M {
  if (typeof members === "function") {
    scopes.sealAware.add(members);
    for (const key of variants) if (key in members) scopes.sealAware.add(Reflect.get(members, key) as object);
    return members;
  }
  for (const key of Object.keys(members)) {
    // A getter may build what it gives, so it is left alone.
    const value: unknown = Object.getOwnPropertyDescriptor(members, key)!.value;
    const isNamespace = depth > 0 && isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
    if (typeof value === "function" || isNamespace) sealAware(value, depth - 1);
  }
  return members;
}

/** The functions that hang on a member, as in `realpath.native`. */
const variants = ["native", "bigint", "now", promisified];

/** Marks a stock fake. Call it last, once the fake has all its members. */
export function serves<B extends object>(name: StockName, fake: B): B {
  const policy = stockPolicy(name);
  // Only the seal asks, and it is loaded before any fake is made.
  if (scopes.seal) sealAware(fake);
  return Object.assign(fake, { [markOf(policy)]: policy });
}
