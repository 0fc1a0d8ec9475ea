import { decodeBytes } from "./bytes.js";
import { errorClasses } from "./encode.js";
import { RecordingError } from "./error.js";
import { isJsonObject, type Json, type JsonObject } from "./format.js";
import type { Class } from "./options.js";

export interface Destination {
  readonly classes: readonly Class[];
  /** For what is not data: handles, promises, callbacks and the like. */
  revive(json: JsonObject, decode: (part: Json) => unknown): unknown;
}

type Pairs = [string, string][];

/** Unlike assignment, it runs no setter, and takes `__proto__` as a name like any other. */
export function define<T extends object>(target: T, key: PropertyKey, value: unknown, enumerable = true): T {
  return Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

export function decode(json: Json, destination: Destination): unknown {
  const inner = (part: Json): unknown => decode(part, destination);
  if (Array.isArray(json)) return json.map(inner);
  if (!isJsonObject(json)) return json;
  if (!("$" in json)) return Object.fromEntries(Object.entries(json).map(([key, part]) => [key, inner(part)]));

  const pairs = (): Pairs => inner(json.entries!) as Pairs;
  const fill = (target: object): object => pairs().reduce((filled, [key, value]) => define(filled, key, value), target);
  switch (json.$) {
    case "undefined":
      return undefined;
    case "number":
      return Number(json.digits);
    case "bigint":
      return BigInt(json.digits as string);
    case "symbol":
      return Symbol.for(json.key as string);
    case "bytes":
      return decodeBytes(json);
    case "array":
      return fill(new Array(json.length as number));
    case "object":
      return fill(json.bare ? (Object.create(null) as object) : {});
    case "instance":
      return fill(Object.create(listedClass(json, destination).prototype as object) as object);
    case "Date":
      return new Date((json.iso as string | null) ?? NaN);
    case "RegExp":
      return new RegExp(json.source as string, json.flags as string);
    case "URL":
      return new URL(json.href as string);
    case "Set":
      return new Set(inner(json.items!) as unknown[]);
    case "Map":
      return new Map(pairs());
    case "Headers":
      return new Headers(pairs());
    case "URLSearchParams":
      return new URLSearchParams(pairs());
    case "FormData":
      return pairs().reduce((form, pair) => (form.append(...pair), form), new FormData());
    case "DOMException":
      return new DOMException(json.message as string, json.name as string);
    case "error":
      return decodeError(json, pairs(), destination);
    default:
      return destination.revive(json, inner);
  }
}

function listedClass(json: JsonObject, { classes }: Destination): Class {
  const found = classes.find(({ name }) => name === json.class);
  if (found) return found;
  throw new RecordingError(
    "RECORDING_UNSUPPORTED",
    `The recording holds an instance of ${json.class as string}. List that class in the \`classes\` option of replay().`,
  );
}

function decodeError(json: JsonObject, properties: Pairs, destination: Destination): Error {
  const isStandard = ["Error", "AggregateError", ...errorClasses].includes(json.class as string);
  const Kind = isStandard ? (Reflect.get(globalThis, json.class as string) as Class) : listedClass(json, destination);
  const error = Reflect.construct(Error, [json.message], Kind) as Error;
  if (json.name !== undefined || error.name !== json.class) define(error, "name", json.name ?? json.class, false);
  for (const [key, value] of properties) define(error, key, value, key !== "cause" && key !== "errors");
  return error;
}
