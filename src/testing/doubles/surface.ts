// The object that tests and the code under test hold. It turns each use of a member into an invocation of its double.
import { isObject, readMember } from "../../runtime/binding.js";
import { isMark, markOf, policiesOf } from "../../runtime/serves.js";
import { remember, type PolicyInfo } from "../../runtime/shared.js";
import { inspectKey } from "../messages/print.js";
import { Site } from "../messages/site.js";
import type { Callable } from "./call.js";
import type { Double, Invocation } from "./double.js";
import { intercepted } from "./intercepted.js";
import { registry } from "./registry.js";

/** What `await`, JSON, module loaders and test runners' printers look for on any object. */
const probes =
  /^(then|toJSON|default|__esModule|asymmetricMatch|nodeType|tagName|hasAttribute|_isMockFunction|\$\$typeof|@@.*)$/;

/** `promises` and `dnsPromises` are sets of members too, named "promises.readFile" and so on. */
export const isNamespace = (name: string): boolean => /^(promises|\w+Promises)$/.test(name);

/** The compiler cannot see that these, which the stock policy picks from Node's types, are not functions. */
const processValues = "env argv execPath platform arch pid version versions stdin stdout stderr exitCode".split(" ");

function valuesOf({ name, members, values }: PolicyInfo): string[] {
  const picked = name === "Process" && members.includes("execPath") ? processValues : [];
  return [...values, ...picked].filter((value) => !isNamespace(value) && members.includes(value));
}

export function surfaceOf(double: Double): object {
  const { layers, policies } = double;
  const declared = policies?.flatMap(({ members }) => members) ?? [];
  const values = policies?.flatMap(valuesOf) ?? [];
  const isOpen = policies !== undefined && (policies.length === 0 || policies.some(({ open }) => open));
  const served = [...(policies ?? []), ...layers.bindings.flatMap(({ members }) => policiesOf(members))];
  const marks = new Map(served.map(({ id, name }) => [markOf({ id, name }), { id, name }]));
  const made = new Map<string, WeakMap<object, unknown>>();
  const once = (name: string, from: object, make: () => unknown): unknown =>
    remember(
      remember(made, name, () => new WeakMap()),
      from,
      make,
    );
  const isStubbedValue = (name: string): boolean =>
    double.expectations.some(({ kind, member }) => kind === "read" && member === name);
  const method = (name: string, value: Callable | undefined, receiver?: unknown): unknown =>
    once(name, value ?? double, () => intercepted(double, name, value, receiver));

  const namespaceOf = (name: string, real?: object): unknown =>
    once(name, real ?? double, () => {
      const get = (_: object, key: string | symbol): unknown => {
        const value: unknown = real && Reflect.get(real, key);
        if (typeof key === "symbol" || key in Object.prototype || probes.test(key)) return value;
        return typeof value === "function" || !real ? method(`${name}.${key}`, value as Callable, real) : value;
      };
      return new Proxy({ ...real }, { get });
    });

  function present(name: string): unknown {
    const binding = layers.find(name)!;
    const value = readMember(binding, name);
    // What was assigned is state, and must read back as it was written.
    if (layers.wasAssigned(name)) return value;
    if (isNamespace(name) && isObject(value)) return namespaceOf(name, value);
    if (typeof value !== "function" || values.includes(name)) return value;
    return method(name, value as Callable, binding.members === layers.own ? surface : binding.receiver);
  }

  function get(target: object, name: string | symbol): unknown {
    if (typeof name === "symbol" && isMark(name)) return marks.get(name);
    if (typeof name === "symbol" || name in Object.prototype) return Reflect.get(target, name) ?? ofWrapped(name);
    const real = layers.find(name) && ((): unknown => present(name));
    const read = (): Invocation => ({ kind: "read", member: name, args: [], site: new Site(get), real });
    if (registry.rehearsal) registry.rehearsal.push({ double, invocation: read() });
    else if (isStubbedValue(name) && !layers.wasAssigned(name)) return double.answer(read());
    if (real) return real();
    if (!declared.includes(name) && (!isOpen || probes.test(name))) return undefined;
    if (isNamespace(name)) return namespaceOf(name);
    if (!values.includes(name)) return method(name, undefined);
    return registry.rehearsal ? undefined : double.answer(read());
  }

  /** Such as `Symbol.dispose`. */
  function ofWrapped(key: string | symbol): unknown {
    const { members, receiver } = layers.bindings.at(-1)!;
    const value: unknown = key === Symbol.toStringTag ? undefined : Reflect.get(members, key);
    return typeof value === "function" ? value.bind(receiver) : value;
  }

  const expectedNames = (): string[] => double.expectations.map(({ member }) => member.split(".")[0]!);
  const names = (): string[] => [...new Set([...declared, ...layers.names(), ...expectedNames()])];
  /** Reading state that has no value is an error, which spreading or printing a mock must not set off. */
  const isReadable = (name: string): boolean => {
    const binding = layers.find(name);
    if (!binding) return !values.includes(name) || isStubbedValue(name);
    return !registry.doubles.has(binding.members) || Object.prototype.propertyIsEnumerable.call(binding.members, name);
  };
  const title = (): string => {
    const policyNames = policies?.map(({ name }) => name).join(" & ");
    return `[${policies ? "mock" : "wrapper"}${policyNames ? ` ${policyNames}` : ""}: ${names().join(", ")}]`;
  };

  const printable = Object.defineProperties(
    {},
    {
      [inspectKey]: { value: title, configurable: true },
      toString: { value: title, configurable: true },
    },
  );
  const has = (name: string | symbol): name is string =>
    typeof name === "string" && (declared.includes(name) || layers.has(name) || expectedNames().includes(name));
  const surface: object = new Proxy(printable, {
    get,
    has: (_, name) => has(name),
    ownKeys: () => [...names(), ...marks.keys()],
    set: (_, name, value) =>
      typeof name === "string" && (layers.write(name, value, double.label("").slice(0, -1) || "binding"), true),
    // This is how sinon.stub(m, "read") and vi.spyOn(m, "read") put their function in.
    defineProperty: (_, name, descriptor) => typeof name === "string" && layers.define(name, descriptor),
    deleteProperty: (_, name) => Reflect.deleteProperty(layers.own, name),
    getOwnPropertyDescriptor(_, name) {
      if (typeof name === "symbol" && marks.has(name))
        return { value: marks.get(name), enumerable: true, writable: true, configurable: true };
      if (!has(name)) return undefined;
      const enumerable = isReadable(name);
      const isGetter = layers.bindings.some(
        ({ members, receiver }) => receiver && Object.getOwnPropertyDescriptor(members, name)?.get,
      );
      if (enumerable && !isGetter && !isStubbedValue(name))
        return { value: Reflect.get(surface, name), enumerable, writable: true, configurable: true };
      const set = (value: unknown): boolean => Reflect.set(surface, name, value);
      return { get: () => Reflect.get(surface, name), set, enumerable, configurable: true };
    },
  });
  registry.doubles.set(surface, double);
  return surface;
}
