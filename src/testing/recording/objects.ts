import type { EventEmitter } from "node:events";
import { remember } from "../../runtime/shared.js";
import { define } from "./decode.js";
import { builtin, RecordingError } from "./error.js";
import type { Shape } from "./format.js";
import { nameOfKey } from "./shapes.js";
import type { Link, StandIn } from "./stand-in.js";

/** Tells the rest of the kit not to look a stand-in over, since that would be recorded. */
const standInMark = Symbol.for("policybind.standIn");

// A bound function can be constructed, and has no fixed property that a proxy would have to report.
const blankFunction = (name: string): object => define(function () {}.bind(undefined), "name", name, false);

function callTraps(link: Link, member: string | undefined, self: () => object): ProxyHandler<object> {
  return {
    apply: (_, receiver, args) => link.perform("call", member, args, receiver),
    construct(_, args, target) {
      if (target === self()) return link.perform("new", member, args) as object;
      throw new RecordingError("RECORDING_UNSUPPORTED", `${target.name} cannot extend a class of a recorded binding.`);
    },
  };
}

/** A function member. Its own properties, such as `Date.now`, are those of the member as a handle. */
function method(link: Link, member: string): object {
  let handle: object | undefined;
  const proxy: object = new Proxy(blankFunction(member), {
    ...callTraps(link, member, () => proxy),
    get(target, key) {
      const isForwarded = typeof key === "symbol" ? /hasInstance|promisify/i.test(String(key)) : !(key in target);
      if (!isForwarded || key === "then") return Reflect.get(target, key);
      return Reflect.get((handle ??= link.perform("get", member) as object), key);
    },
  });
  return proxy;
}

/** Stands for the binding, or for a handle that has no events. */
export function objectStandIn(link: Link, shape: Shape, className: string): StandIn {
  const methods = new Map<string, object>();
  const isFunction = shape.kind === "function";
  const isMethod = (name: string): boolean =>
    shape.methods.includes(name) || (isFunction && name === "@@Symbol.hasInstance");
  // `await`, `JSON.stringify` and printers probe every object.
  const isLocal = (target: object, key: string | symbol): boolean =>
    typeof key === "symbol"
      ? !shape.properties.includes(nameOfKey(key))
      : key in target || ["then", "toJSON", "__esModule"].includes(key);
  let keys: string[] | undefined;
  const listKeys = (): string[] => (keys = link.perform("keys") as string[]);

  const value: object = new Proxy(isFunction ? blankFunction(className) : {}, {
    ...callTraps(link, undefined, () => value),
    get(target, key) {
      if (key === standInMark) return true;
      const name = nameOfKey(key);
      if (isMethod(name)) return remember(methods, name, () => method(link, name));
      return isLocal(target, key) ? Reflect.get(target, key) : link.perform("get", name);
    },
    set: (_, key, assigned) => ((keys = undefined), link.perform("set", nameOfKey(key), [assigned]), true),
    deleteProperty: (_, key) => ((keys = undefined), link.perform("delete", nameOfKey(key)) as boolean),
    has: (target, key) =>
      isMethod(nameOfKey(key)) ||
      (isLocal(target, key) ? key in target : (link.perform("has", nameOfKey(key)) as boolean)),
    ownKeys: listKeys,
    getOwnPropertyDescriptor(target, key) {
      if (typeof key === "symbol" || key === "__esModule" || !(keys ?? listKeys()).includes(key)) {
        return Reflect.getOwnPropertyDescriptor(target, key);
      }
      const set = (assigned: unknown): void => void Reflect.set(value, key, assigned);
      return { get: () => Reflect.get(value, key), set, enumerable: true, configurable: true };
    },
    defineProperty(_, key) {
      throw new RecordingError("RECORDING_UNSUPPORTED", `Cannot record defining ${String(key)}. Assign it instead.`);
    },
  });
  return { value };
}

/** Gives a local emitter or stream the other members of the handle. Its listeners stay local. */
export function forwardMembers(emitter: EventEmitter, link: Link, shape: Shape): void {
  const keyOf = (name: string): string | symbol =>
    name.startsWith("@@") ? (Reflect.get(Symbol, name.replace(/^.*\./, "")) as symbol) : name;
  for (const name of shape.methods) {
    define(emitter, keyOf(name), (...args: unknown[]) => link.perform("call", name, args), false);
  }
  for (const name of shape.properties) {
    Object.defineProperty(emitter, keyOf(name), {
      get: () => link.perform("get", name),
      set: (value) => void link.perform("set", name, [value]),
      configurable: true,
    });
  }
  for (const name of ["on", "addListener", "prependListener"] as const) {
    const add = emitter[name];
    const watching = (event: string | symbol, listener: () => void): unknown => {
      if (typeof event === "string" && !/^(new|remove)Listener$/.test(event)) link.watch(event);
      return add.call(emitter, event, listener);
    };
    define(emitter, name, watching, false);
  }
}

export function emitterStandIn(link: Link, shape: Shape): StandIn {
  const value = new (builtin("node:events").EventEmitter)();
  forwardMembers(value, link, shape);
  return { value, receive: (name, args) => value.emit(name, ...args) };
}
