import type { Duplex } from "node:stream";
import { classNameOf } from "./encode.js";
import { builtin } from "./error.js";
import type { Shape } from "./format.js";

/** A symbol goes by its description, so that `util.promisify` finds Node's private marks on a stand-in. */
export const nameOfKey = (key: string | symbol): string => (typeof key === "string" ? key : `@@${key.description}`);

const isRoot = (prototype: object): boolean =>
  Object.hasOwn(prototype, "isPrototypeOf") || (Object.hasOwn(prototype, "apply") && Object.hasOwn(prototype, "bind"));

function* propertiesOf(real: object): Generator<[string | symbol, PropertyDescriptor]> {
  for (let at: object | null = real; at && !isRoot(at); at = Object.getPrototypeOf(at) as object | null) {
    for (const key of Reflect.ownKeys(at)) yield [key, Object.getOwnPropertyDescriptor(at, key)!];
  }
}

export function keyOfName(real: object, name: string): string | symbol {
  if (name === "@@Symbol.hasInstance") return Symbol.hasInstance;
  if (name.startsWith("@@")) for (const [key] of propertiesOf(real)) if (nameOfKey(key) === name) return key;
  return name;
}

function kindOf(real: object): Shape["kind"] {
  if (typeof real === "function") return "function";
  const { Readable, Writable } = builtin("node:stream");
  if (real instanceof Readable || real instanceof Writable) return "stream";
  return real instanceof builtin("node:events").EventEmitter ? "emitter" : "object";
}

/** What a stand-in for a stream or an emitter does by itself. */
function isLocal(kind: Shape["kind"], key: string | symbol): boolean {
  if (kind === "object" || kind === "function") return key === "constructor" || key === "prototype";
  const base = kind === "stream" ? builtin("node:stream").Duplex : builtin("node:events").EventEmitter;
  if (key in base.prototype) return true;
  if (typeof key === "symbol") return !key.description?.match(/^(Symbol|nodejs)\.(async)?(dispose|iterator)$/i);
  // node:http keeps its own things in `server` and `parser`.
  return (
    key.startsWith("_") || (kind === "stream" && ["allowHalfOpen", "destroySoon", "server", "parser"].includes(key))
  );
}

export function shapeOf(real: object, isBinding = false): Shape {
  const kind = isBinding ? "object" : kindOf(real);
  const isModule = isBinding && isBundledModule(real);
  const members = new Map<string, boolean>();
  for (const [key, property] of propertiesOf(real)) {
    const name = nameOfKey(key);
    if (members.has(name) || isLocal(kind, key) || name.endsWith("$state")) continue;
    if (/^@@(Symbol\.toStringTag$|nodejs\.util\.inspect\.custom$|policybind\.)/.test(name)) continue;
    const isMethod = typeof (isModule && property.enumerable ? Reflect.get(real, key) : property.value) === "function";
    // A proxy finds an object's other properties when they are asked for. Listing them would list the environment.
    if (isMethod || typeof key === "symbol" || kind === "stream" || kind === "emitter") members.set(name, isMethod);
  }
  const named = (wanted: boolean): string[] =>
    [...members.keys()].filter((name) => members.get(name) === wanted).sort();
  const shape: Shape = { kind, methods: named(true), properties: named(false) };
  return kind === "stream" ? { ...shape, options: streamOptions(real as Duplex) } : shape;
}

/** A bundler turns a module's exports into getters. Any other getter may do something, so it is left until asked for. */
const isBundledModule = (real: object): boolean =>
  Object.keys(real).every((key) => {
    const { get, set } = Object.getOwnPropertyDescriptor(real, key)!;
    return get && !set;
  });

function streamOptions(real: Duplex): Shape["options"] {
  return {
    readable: real.readable === true,
    writable: real.writable === true,
    allowHalfOpen: real.allowHalfOpen !== false,
    ...(real.readableObjectMode && { readableObjectMode: true }),
    ...(real.writableObjectMode && { writableObjectMode: true }),
    ...(real.readableEncoding && { encoding: real.readableEncoding }),
    // Node's default has changed before, and decides when the code is told to wait.
    ...(real.readable && { readableHighWaterMark: real.readableHighWaterMark }),
    ...(real.writable && { writableHighWaterMark: real.writableHighWaterMark }),
  };
}

/** Gives the name of the handle's shape, which it adds to `shapes` if it is new. */
export function addShape(shapes: Record<string, Shape>, real: object): string {
  const shape = shapeOf(real);
  const base = (typeof real === "function" && real.name) || classNameOf(real);
  for (let count = 1; ; count++) {
    const name = count === 1 ? base : `${base} ${count}`;
    if (!(name in shapes)) shapes[name] = shape;
    if (JSON.stringify(shapes[name]) === JSON.stringify(shape)) return name;
  }
}
