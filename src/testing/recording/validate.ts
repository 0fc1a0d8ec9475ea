import { byteTypes } from "./bytes.js";
import { checkConsistency } from "./consistency.js";
import { eventKinds, isJsonObject, verbs, type JsonObject, type Recording } from "./format.js";

type Check = (value: unknown) => boolean;
/** Field names that end in `?` may be missing. */
type Fields = Record<string, Check>;

const string: Check = (value) => typeof value === "string";
const boolean: Check = (value) => typeof value === "boolean";
const count: Check = (value) => Number.isInteger(value) && (value as number) >= 0;
const anything: Check = () => true;
const matching =
  (pattern: RegExp): Check =>
  (value) =>
    typeof value === "string" && pattern.test(value);
const oneOf =
  (names: readonly unknown[]): Check =>
  (value) =>
    names.includes(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const list = listOf(anything);
const entries = listOf((pair) => Array.isArray(pair) && pair.length === 2);
const path = listOf((key) => string(key) || count(key));
const tagged =
  (tag: string): Check =>
  (value) =>
    isJsonObject(value) && value.$ === tag;
const spelled =
  (digits: RegExp, unit: number): Check =>
  (value) =>
    matching(digits)(value) && (value as string).length % unit === 0;

const tags: Record<string, Fields> = {
  undefined: {},
  unknown: {},
  number: { digits: oneOf(["NaN", "Infinity", "-Infinity", "-0"]) },
  bigint: { digits: matching(/^-?\d+$/) },
  symbol: { key: string },
  bytes: {
    "type?": matching(byteTypes),
    "text?": string,
    "hex?": spelled(/^[\da-f]*$/i, 2),
    "base64?": spelled(/^[\da-z+/]*={0,2}$/i, 4),
  },
  space: { length: count },
  array: { length: count, entries },
  object: { "bare?": boolean, entries },
  instance: { class: string, entries },
  error: { class: string, message: string, "name?": anything, entries },
  DOMException: { name: string, message: string },
  Date: { iso: (value) => value === null || (string(value) && !Number.isNaN(Date.parse(value as string))) },
  RegExp: { source: string, flags: string },
  URL: { href: string },
  Set: { items: list },
  Map: { entries },
  Headers: { entries },
  URLSearchParams: { entries },
  FormData: { entries },
  Request: { method: string, url: string, headers: anything, redirect: string, signal: anything },
  Response: {
    status: count,
    statusText: string,
    url: string,
    redirected: boolean,
    type: string,
    headers: tagged("Headers"),
    body: (value) => value === null || tagged("webStream")(value),
  },
  handle: { id: count, shape: string },
  promise: { id: count, "entries?": entries },
  signal: { id: count, "reason?": anything },
  webStream: { id: count },
  callback: { id: count },
  ownSignal: { id: count, "aborted?": boolean },
  opaque: { index: count },
  argument: { path },
};

const shared: Fields = { "args?": list, "fills?": list };
const action: Fields = {
  ...shared,
  do: oneOf(verbs),
  "on?": count,
  "member?": string,
  "id?": count,
  "during?": list,
  "returns?": anything,
  "throws?": anything,
};
const event: Fields = {
  ...shared,
  event: oneOf(eventKinds),
  on: count,
  "name?": string,
  "this?": anything,
  "of?": count,
  "sameTick?": boolean,
};
const fill: Fields = { path, "offset?": count, "value?": anything };
const shape: Fields = {
  kind: oneOf(["object", "function", "emitter", "stream"]),
  methods: listOf(string),
  properties: listOf(string),
  "options?": isJsonObject,
};
const streamOptions: Fields = {
  ...Object.fromEntries(
    ["readable", "writable", "allowHalfOpen", "readableObjectMode", "writableObjectMode"].map((name) => [
      `${name}?`,
      boolean,
    ]),
  ),
  "encoding?": (value) => Buffer.isEncoding(value as string),
  "readableHighWaterMark?": count,
  "writableHighWaterMark?": count,
};
/** Far more than data has, and far less than would exhaust the stack. */
const mostLevels = 1000;
const top: Fields = { format: string, version: count, shapes: isJsonObject, entries: list };

/** Checks a parsed file, calling `reject` with the first problem. It also gives the ids of the streams, found on the way. */
export function validate(
  json: unknown,
  reject: (problem: string) => never,
): { recording: Recording; streams: Set<number> } {
  const streams = new Set<number>();
  let number = 0;

  function fields(value: unknown, expected: Fields, place: string): JsonObject {
    if (!isJsonObject(value)) reject(`${place} is not an object`);
    for (const [field, check] of Object.entries(expected)) {
      const name = field.replace("?", "");
      if (name in value ? !check(value[name]) : name === field) reject(`${place} has no valid "${name}"`);
    }
    const extra = Object.keys(value).find(
      (name) => !Object.hasOwn(expected, name) && !Object.hasOwn(expected, `${name}?`),
    );
    return extra === undefined ? value : reject(`${place} has the unknown field "${extra}"`);
  }

  function checkValue(value: unknown, place: string, level = 0): void {
    if (typeof value !== "object" || value === null) return;
    if (level > mostLevels) reject(`${place} is nested too deeply`);
    if (isJsonObject(value) && "$" in value) {
      const tag = typeof value.$ === "string" ? value.$ : typeof value.$;
      if (!Object.hasOwn(tags, tag)) reject(`${place} has a value of the unknown kind "${tag}"`);
      fields(value, { $: string, ...tags[tag] }, `a value of kind "${tag}" in ${place}`);
      if (tag === "bytes" && ["text", "hex", "base64"].filter((name) => name in value).length !== 1) {
        reject(`bytes in ${place} need exactly one of "text", "hex" and "base64"`);
      }
      const name = value.shape as string;
      if (tag === "handle" && !Object.hasOwn(shapes, name)) reject(`${place} names the unknown shape "${name}"`);
      if (tag === "handle" && shapes[name]!.kind === "stream") streams.add(value.id as number);
    }
    for (const part of Object.values(value)) checkValue(part, place, level + 1);
  }

  function checkEntry(value: unknown, level: number): void {
    const place = `entry ${++number}`;
    if (level > mostLevels) reject(`${place} is nested too deeply`);
    const { during, fills, ...rest } = fields(value, isJsonObject(value) && "event" in value ? event : action, place);
    checkValue(rest, place);
    for (const item of (fills ?? []) as unknown[]) checkValue(fields(item, fill, `a fill of ${place}`), place);
    for (const inner of (during ?? []) as unknown[]) checkEntry(inner, level + 1);
  }

  const recording = fields(json, top, "the file") as unknown as Recording;
  const { shapes } = recording;
  for (const name of new Set(["binding", ...Object.keys(shapes)])) {
    const { kind, options } = fields(shapes[name], shape, `the shape "${name}"`);
    if (kind === "stream" && !options) reject(`the shape "${name}" has no valid "options"`);
    if (options) fields(options, streamOptions, `the "options" of the shape "${name}"`);
    if (name === "binding" && kind !== "object") reject('the shape "binding" has no valid "kind"');
  }
  for (const entry of recording.entries) checkEntry(entry, 0);
  checkConsistency(recording, reject);
  return { recording, streams };
}
