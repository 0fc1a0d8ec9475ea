import { isObject } from "../../runtime/binding.js";
import { encodeBytes, isBytes, isPlain, tagOf } from "./bytes.js";
import { builtin } from "./error.js";
import type { Json, JsonObject } from "./format.js";
import type { Class } from "./options.js";

/** The side that a value comes from decides what becomes of the things that are not data. */
export interface Origin {
  readonly classes: readonly Class[];
  /** For an object that the recording knows by identity. */
  known(value: object): Json | undefined;
  /** For an object that is not data. Without an answer it cannot be recorded. */
  adopt(value: object, encode: (part: unknown) => Json): Json | undefined;
  /** Whether a plain object with methods or accessors is left to `adopt`. */
  readonly adoptsPlain: boolean;
  /** Throws, or gives a placeholder. */
  refuse(what: string, fix: string): Json;
}

export const errorClasses = ["TypeError", "RangeError", "SyntaxError", "ReferenceError", "EvalError", "URIError"];

export const classNameOf = (value: object): string =>
  (Object.getPrototypeOf(value) as { constructor?: Class } | null)?.constructor?.name || "Object";

const isActive = (value: object): boolean =>
  Reflect.ownKeys(value).some((key) => {
    const property = Object.getOwnPropertyDescriptor(value, key)!;
    return !("value" in property) || typeof property.value === "function";
  });

export function encode(value: unknown, origin: Origin, parents: readonly object[] = []): Json {
  if (!isObject(value)) return encodePrimitive(value, origin);
  const known = origin.known(value);
  if (known !== undefined) return known;
  if (parents.includes(value)) return origin.refuse("a value that contains itself", "Break the cycle.");
  const inner = (part: unknown): Json => encode(part, origin, [...parents, value]);
  return (
    encodeData(value, origin, inner) ??
    origin.adopt(value, inner) ??
    origin.refuse(
      `an instance of ${classNameOf(value)}`,
      "Pass plain data, list its class in the `classes` option, or list the object in `opaque`.",
    )
  );
}

function encodePrimitive(value: unknown, origin: Origin): Json {
  switch (typeof value) {
    case "undefined":
      return { $: "undefined" };
    case "bigint":
      return { $: "bigint", digits: String(value) };
    case "number":
      if (Object.is(value, -0)) return { $: "number", digits: "-0" };
      return Number.isFinite(value) ? value : { $: "number", digits: String(value) };
    case "symbol": {
      const key = Symbol.keyFor(value);
      return key === undefined ? origin.refuse(String(value), "Use Symbol.for(), or a string.") : { $: "symbol", key };
    }
    default:
      return value as Json;
  }
}

function encodeData(value: object, origin: Origin, inner: (part: unknown) => Json): Json | undefined {
  const properties = (keys = Object.keys(value)): Json => {
    if (Object.getOwnPropertySymbols(value).some((key) => Object.prototype.propertyIsEnumerable.call(value, key))) {
      if (!isError(value)) return origin.refuse("a property whose key is a symbol", "Use a string as its key.");
    }
    return keys.map((key) => [key, inner(Reflect.get(value, key))]);
  };
  const name = classNameOf(value);
  const listed = origin.classes.find((candidate) => Object.getPrototypeOf(value) === candidate.prototype);
  if (listed && /^\s*(static\s+)?#\w+\s*[;=]|[.{;]\s*#\w+/m.test(Function.prototype.toString.call(listed))) {
    return origin.refuse(`an instance of ${name}, which has #private members`, "Take it out of `classes`.");
  }
  if (isError(value)) return encodeError(value, listed !== undefined, origin, properties);
  if (isBytes(value)) return encodeBytes(value);
  if (Array.isArray(value)) {
    if (name !== "Array") return undefined;
    if (Object.keys(value).length === value.length) return Array.from(value, inner);
    return { $: "array", length: value.length, entries: properties() };
  }
  if (isPlain(value)) {
    if (origin.adoptsPlain && isActive(value)) return undefined;
    const entries = properties();
    if (Object.getPrototypeOf(value) === null) return { $: "object", bare: true, entries };
    if (Object.hasOwn(value, "$") || !Array.isArray(entries)) return { $: "object", entries };
    return Object.fromEntries(entries as [string, Json][]);
  }
  if (listed && tagOf(value) === "Object") return { $: "instance", class: name, entries: properties() };
  return encodeBuiltIn(value, name, inner);
}

function encodeBuiltIn(value: object, name: string, inner: (part: unknown) => Json): Json | undefined {
  const tag = tagOf(value);
  // A fake clock's dates are of a subclass that adds nothing.
  if (tag === "Date") return { $: "Date", iso: (value as Date).toJSON() };
  if (tag !== name.replace(/^_/, "")) return undefined;
  switch (tag) {
    case "RegExp":
      return { $: tag, source: (value as RegExp).source, flags: (value as RegExp).flags };
    case "URL":
      return { $: tag, href: (value as URL).href };
    case "Set":
      return { $: tag, items: Array.from(value as Set<unknown>, inner) };
    case "Map":
    case "Headers":
    case "URLSearchParams":
    case "FormData":
      return { $: tag, entries: Array.from(value as Map<unknown, unknown>, (pair) => pair.map(inner)) };
    default:
      return undefined;
  }
}

const isError = (value: object): value is Error =>
  builtin("node:util").types.isNativeError(value) || value instanceof Error || tagOf(value) === "DOMException";

/** Node's errors have classes that it does not export, so code can tell them only by `code` and `name`. */
const isNodes = (error: Error): boolean =>
  /^(Node|System|Abort|HTTPParser|NodeAggregate)Error$|^(DNS|Errno|UV|ConnReset)Exception$|ExceptionWithHostPort$/.test(
    classNameOf(error),
  ) || String((error as NodeJS.ErrnoException).code).startsWith("UND_ERR");

function encodeError(error: Error, isListed: boolean, origin: Origin, properties: (keys: string[]) => Json): Json {
  if (tagOf(error) === "DOMException") return { $: "DOMException", name: error.name, message: error.message };
  const name = classNameOf(error);
  const standard = ["Error", "AggregateError", ...errorClasses];
  if (!isListed && !standard.includes(name) && !isNodes(error)) {
    return origin.refuse(`an error of class ${name}`, "List its class in the `classes` option.");
  }
  let base: object = error;
  while (!isListed && Object.getPrototypeOf(base) && !standard.includes(classNameOf(base))) {
    base = Object.getPrototypeOf(base) as object;
  }
  const json: JsonObject = { $: "error", class: isListed ? name : classNameOf(base), message: error.message };
  if (error.name !== json.class) json.name = error.name;
  const keys = Object.getOwnPropertyNames(error).filter((key) => !["stack", "message", "name"].includes(key));
  if ("code" in error && !keys.includes("code")) keys.push("code");
  return { ...json, entries: properties(keys) };
}
