// Node's own objects, whichever realm this file runs in.
import { mainGlobal } from "../runtime/scope.js";

export type Callable = (...args: unknown[]) => unknown;
export type Members = Record<PropertyKey, unknown>;
export type Realm = typeof globalThis;

/** Not an import, which would also make each module's ES form and run all its getters. */
export const builtIn: NodeJS.Process["getBuiltinModule"] = mainGlobal.process.getBuiltinModule;

/** Puts `value` in the place of a property, own or inherited, and keeps how it is listed. */
export function replace(owner: object, key: PropertyKey, value: unknown): void {
  const { enumerable = false } = Object.getOwnPropertyDescriptor(owner, key) ?? {};
  Reflect.defineProperty(owner, key, { value, enumerable, writable: true, configurable: true });
}

/** Replaces the method `key`, if there is one, by what `around` makes of each call. */
export function surround(
  owner: object | undefined,
  key: PropertyKey,
  around: (proceed: (args?: unknown[]) => unknown, args: unknown[], self: Members) => unknown,
): void {
  const method = (owner as Members | undefined)?.[key];
  if (typeof method !== "function") return;
  const apply = (_: unknown, self: Members, args: unknown[]): unknown =>
    around((given = args) => Reflect.apply(method, self, given), args, self);
  replace(owner!, key, new Proxy(method, { apply }));
}
