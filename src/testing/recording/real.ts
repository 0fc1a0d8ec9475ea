// How an action reaches a real binding or handle.
import { isObject, readMember, writeMember } from "../../runtime/binding.js";
import type { Binding } from "../../runtime/shared.js";
import { isPlain, tagOf } from "./bytes.js";
import type { Action } from "./format.js";
import type { Class } from "./options.js";
import { keyOfName } from "./shapes.js";

type Callable = (...args: unknown[]) => unknown;

/** `binding` is given if `real` is the binding itself. `self` is the receiver for a handle that is itself called. */
export function operate(
  action: Action,
  real: object,
  binding: Binding | undefined,
  args: unknown[],
  self: unknown,
): unknown {
  if (action.do === "keys") return Object.keys(real).filter((name) => !name.endsWith("$state"));
  if (action.member === undefined) {
    return action.do === "new"
      ? Reflect.construct(real as Callable, args)
      : Reflect.apply(real as Callable, self, args);
  }
  const key = keyOfName(real, action.member);
  const isMember = binding !== undefined && typeof key === "string";
  const read = (): Callable => (isMember ? readMember(binding, key) : Reflect.get(real, key)) as Callable;
  switch (action.do) {
    case "call":
      return Reflect.apply(read(), binding ? binding.receiver : real, args);
    case "new":
      return Reflect.construct(read(), args);
    case "set":
      if (isMember) return writeMember(binding, key, args[0], "The binding");
      return void ((real as Record<PropertyKey, unknown>)[key] = args[0]);
    case "delete":
      return Reflect.deleteProperty(real, key);
    case "has":
      return key in real;
    default:
      return read();
  }
}

/** Swaps the objects that `replace` answers for. It copies only the containers that hold one, since the binding may fill in the others. */
export function substitute(
  value: unknown,
  classes: readonly Class[],
  replace: (value: object) => unknown,
  parents: object[] = [],
): unknown {
  if (!isObject(value) || parents.includes(value)) return value;
  const replacement = replace(value);
  if (replacement !== undefined) return replacement;
  const kind = tagOf(value);
  const isCollection = kind === "Map" || kind === "Set";
  const isListed = classes.some(({ prototype }) => Object.getPrototypeOf(value) === prototype);
  if (!isCollection && kind !== "Array" && !isPlain(value) && !isListed) return value;
  const parts = isCollection ? [...(value as Set<unknown>)] : Object.values(value);
  const swapped = parts.map((part) => substitute(part, classes, replace, [...parents, value]));
  if (swapped.every((part, index) => Object.is(part, parts[index]))) return value;
  if (isCollection) return kind === "Map" ? new Map(swapped as []) : new Set(swapped);
  const copy = kind === "Array" ? [] : (Object.create(Object.getPrototypeOf(value) as object) as object);
  return Object.assign(copy, Object.fromEntries(Object.keys(value).map((key, index) => [key, swapped[index]])));
}
