// Under the seal, a template puts its bindings in force for everything that it runs.
import { isObject } from "./binding.js";
import { hand } from "./handing.js";
import { currentScope, type Bindings } from "./scope.js";
import { remember, shared, type Binding } from "./shared.js";
import type { Slot } from "./slot.js";

type Callable = (...args: unknown[]) => unknown;

/** `copy<typeof a, typeof b>()` leaves no way to tell which of the two a package should get. */
function ambiguous(name: string): Binding {
  const get = (): never => {
    throw new Error(
      `Two bindings for ${name} were handed to one call, and code that is no template used ${name}. ` +
        "Say which it gets with rebind(fake, ...) round that code, or make it a template.",
    );
  };
  return { members: new Proxy({}, { get }), receiver: undefined };
}

/** What an instantiation with these slots hands on. Nothing if none of them came from a test. */
export function handedBy(slots: readonly Slot[]): Bindings | undefined {
  if (!slots.some((slot) => slot.handed)) return undefined;
  const bindings = new Map<string, Binding>();
  for (const { policy, handed } of slots) {
    const rivals = slots.filter((other) => other.policy.id === policy.id);
    // A parameter that was given the selected binding must keep it.
    if (!handed || rivals.some((other) => other.isSelected)) continue;
    const isClear = rivals.every((other) => !other.handed || other.handed.members === handed.members);
    bindings.set(policy.id, isClear ? handed : ambiguous(policy.name));
  }
  return bindings;
}

/** The bindings that were in force when each instance of a class template was made. */
const madeWith = new WeakMap<object, Bindings>();
const nothing: Bindings = new Map();

function isInForce(handed: Bindings | undefined, made: Bindings | undefined): boolean {
  const scope = currentScope();
  if (!scope) return !handed && !made && !shared.standing?.length;
  if (scope.caller) return !handed;
  for (const [id, { members }] of handed ?? nothing) if (scope.bindings.get(id)?.members !== members) return false;
  for (const id of made?.keys() ?? []) if (!scope.bindings.has(id)) return false;
  return true;
}

/** Runs a part of a template. The call's own bindings come before those that `self` was made with. */
function enter<R>(handed: Bindings | undefined, self: unknown, run: () => R): R {
  const made = madeWith.get(self as object);
  return isInForce(handed, made) ? run() : hand(handed ?? nothing, run, made);
}

/** What `scoped` has made, to the code inside. */
const entering = new WeakMap<object, Callable>();
/** The innermost of that code on the stack. */
let running: Callable | undefined;

/** What to call for `instance`. Where the proxy would add nothing it is left out, so recursion goes as deep as ever. */
export function directly(instance: Callable, handed: Bindings | undefined): Callable {
  const code = entering.get(instance);
  const isNeedless = running === code ? isInForce(handed, undefined) : !handed && !shared.standing?.length;
  return code && isNeedless ? code : instance;
}

/** `code`, which puts the bindings in force when it is called. `home` is the function or class that it is written in. */
export function scoped(code: Callable, handed: Bindings | undefined, home: object = code, owner?: object): Callable {
  const proxy: Callable = new Proxy(code, {
    apply(_, self, args) {
      if (!handed && !shared.standing?.length && !madeWith.has(owner ?? self)) return Reflect.apply(code, self, args);
      const outer = running;
      running = code;
      try {
        const result = enter(handed, owner ?? self, () => Reflect.apply(code, self, args));
        return keepClosures(result, handed, home);
      } finally {
        running = outer;
      }
    },
    construct: (_, args, target) => enter(handed, undefined, () => Reflect.construct(code, args, target) as object),
  });
  entering.set(proxy, code);
  return proxy;
}

const texts = new WeakMap<object, string>();
const textOf = (code: object): string => remember(texts, code, () => Function.prototype.toString.call(code));

/** A function whose text is part of a template's was made by it, so it belongs to that instantiation alone. */
const isClosure = (value: unknown, home: object): value is Callable =>
  typeof value === "function" &&
  !entering.has(value) &&
  !shared.templates.has(value) &&
  Object.getOwnPropertyDescriptor(value, "prototype")?.writable !== false &&
  !textOf(value).endsWith("[native code] }") &&
  textOf(home).includes(textOf(value));

function keepMembers(object: object, handed: Bindings | undefined, home: object): void {
  for (const key of Reflect.ownKeys(object)) {
    const { value } = Object.getOwnPropertyDescriptor(object, key)!;
    if (isClosure(value, home)) Reflect.defineProperty(object, key, { value: scoped(value, handed, home, object) });
  }
}

/** The function, or the object of functions, that a template makes and returns keeps the bindings, as an instance does. */
function keepClosures(result: unknown, handed: Bindings | undefined, home: object): unknown {
  if (isClosure(result, home)) return scoped(result, handed, home);
  if (!isObject(result)) return result;
  const prototype: unknown = Object.getPrototypeOf(result);
  if (prototype === Promise.prototype && Object.keys(result).length === 0 && textOf(home).startsWith("async"))
    return (result as Promise<unknown>).then((value) => keepClosures(value, handed, home));
  if (prototype !== Object.prototype) return result;
  if (!Object.isFrozen(result)) return (keepMembers(result, handed, home), result);
  if (!Reflect.ownKeys(result).some((key) => isClosure(Object.getOwnPropertyDescriptor(result, key)!.value, home)))
    return result;
  const properties = Object.entries(Object.getOwnPropertyDescriptors(result));
  const copy = Object.defineProperties(
    { ...result },
    Object.fromEntries(properties.map(([key, property]) => [key, { ...property, configurable: true }])),
  );
  keepMembers(copy, handed, home);
  return Object.freeze(copy);
}

function scopedMember(
  property: PropertyDescriptor,
  wrap: (code: Callable) => Callable,
): PropertyDescriptor | undefined {
  const parts = (["value", "get", "set"] as const).filter((part) => {
    const code: unknown = property[part];
    return typeof code === "function" && !shared.templates.has(code) && !textOf(code).endsWith("[native code] }");
  });
  if (parts.length === 0) return undefined;
  return { ...property, ...Object.fromEntries(parts.map((part) => [part, wrap(property[part])])) };
}

/** Makes the methods and accessors of a class, static ones too, put its bindings in force. */
export function scopeClass(made: Callable, handed: Bindings | undefined): void {
  for (const owner of [made, made.prototype as object]) {
    for (const key of Reflect.ownKeys(owner).filter((name) => name !== "constructor")) {
      const property = scopedMember(Object.getOwnPropertyDescriptor(owner, key)!, (code) => scoped(code, handed));
      if (property) Reflect.defineProperty(owner, key, property);
    }
  }
}

const completed = new WeakSet<object>();

/** The same for the methods of a plain subclass, and those that come from a plain base class. */
function scopeRelatives(prototype: object, handed: Bindings): void {
  if (completed.has(prototype)) return;
  completed.add(prototype);
  const seen = new Set<PropertyKey>(["constructor"]);
  for (let at = prototype; Object.getPrototypeOf(at) !== null; at = Object.getPrototypeOf(at) as object) {
    for (const key of Reflect.ownKeys(at).filter((name) => !seen.has(name))) {
      seen.add(key);
      const property = scopedMember(Object.getOwnPropertyDescriptor(at, key)!, (code) => scoped(code, handed));
      if (property) Reflect.defineProperty(prototype, key, { ...property, enumerable: false });
    }
  }
}

/** Runs a field's initialiser, in a sealed build. */
export const initialise = <R>(slots: Slot[], run: () => R): R => enter(handedBy(slots), undefined, run);

/** Runs the body of a constructor, in a sealed build, and gives what it returns. */
export function construct(slots: Slot[], self: object, run?: () => unknown): unknown {
  const handed = handedBy(slots);
  if (handed) scopeRelatives(Object.getPrototypeOf(self) as object, handed);
  // What merely stands is for one test, and an instance may outlast it.
  const scope = currentScope();
  const standing = shared.standing?.at(-1)?.all;
  const kept = [...(scope?.bindings ?? [])].filter(([id, binding]) => standing?.get(id) !== binding);
  if (kept.length > 0 && !scope?.caller) madeWith.set(self, new Map(kept));
  const result = run && enter(handed, self, run);
  if (!handed && !scope && !standing) return result;
  for (let home: object = self.constructor; typeof home === "function"; home = Object.getPrototypeOf(home) as object)
    if (shared.templates.has(home)) keepMembers(self, handed, home);
  return result;
}

/** For `new Box<typeof fake>()`, which also runs the constructors of the base classes. */
export const scopedConstructor = (made: Callable, handed: Bindings): Callable =>
  new Proxy(made, { construct: (_, args) => enter(handed, undefined, () => Reflect.construct(made, args) as object) });
