// Shows the user's hook every text in an entry.
import { unspell, withBytes } from "./bytes.js";
import { builtin } from "./error.js";
import { isAction, isJsonObject, type Entry, type Json } from "./format.js";
import type { RecordingOptions } from "./options.js";

type Hook = NonNullable<RecordingOptions["redact"]>;

/** The fields of a tagged value that are ours, not the user's. */
const structural = ["$", "type", "shape", "class", "digits", "iso", "flags", "path"];

function redactText(text: string, hook: Hook, key?: string): string {
  const result = hook(text, { key }) as unknown;
  if (typeof result === "string") return result;
  throw new TypeError(`The redact hook must return a string, and returned ${String(result)}.`);
}

/** A header's name means the same in any letter case, so the hook is also asked with the name in lower case. */
export const inAnyCase =
  (hook: Hook): Hook =>
  (text, { key }) => {
    const first = redactText(text, hook, key);
    const isHeader = key !== undefined && /^[a-z\d]+(-[a-z\d]+)+$|^(authorization|cookie|apikey)$/i.test(key);
    return isHeader && key !== key.toLowerCase() ? redactText(first, hook, key.toLowerCase()) : first;
  };

/** Bytes that are not UTF-8 reach the hook as lone surrogates, and so come back unchanged. */
export function redactBytes(bytes: Buffer, hook: Hook, key?: string): Buffer {
  const { isUtf8 } = builtin("node:buffer");
  if (isUtf8(bytes)) return Buffer.from(redactText(bytes.toString(), hook, key));
  const sequences = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
  const text = bytes.toString("latin1").replace(sequences, (sequence) => {
    if (sequence.length === 1) return String.fromCharCode(0xdc00 + sequence.charCodeAt(0));
    const raw = Buffer.from(sequence, "latin1");
    return isUtf8(raw) ? raw.toString() : String.fromCharCode(...Array.from(raw, (byte) => 0xdc00 + byte));
  });
  const redacted = redactText(text, hook, key);
  if (redacted === text) return bytes;
  const latin1 = redacted.replace(/[^\0-\x7f]/gu, (character) =>
    /[\udc80-\udcff]/u.test(character)
      ? String.fromCharCode(character.charCodeAt(0) - 0xdc00)
      : Buffer.from(character).toString("latin1"),
  );
  return Buffer.from(latin1, "latin1");
}

function redactValue(json: Json, hook: Hook, key?: string): Json {
  if (typeof json === "string") return redactText(json, hook, key);
  if (Array.isArray(json)) {
    // Headers are often given as pairs, so the first of two is also tried as the key of the second.
    const items = json.map((item) => redactValue(item, hook, key));
    return items.length === 2 && typeof json[0] === "string"
      ? [items[0]!, redactValue(items[1]!, hook, json[0])]
      : items;
  }
  if (!isJsonObject(json)) return json;
  if (json.$ === "bytes") return withBytes(json, redactBytes(unspell(json), hook, key));
  const pair = ([name, value]: Json[]): Json[] => [
    redactValue(name!, hook),
    redactValue(value!, hook, typeof name === "string" ? name : key),
  ];
  const fields = Object.entries(json).map(([name, value]) => {
    if (!("$" in json)) return pair([name, value]);
    if (name === "entries") return [name, (value as Json[][]).map(pair)];
    return [name, structural.includes(name) ? value : redactValue(value, hook, key)];
  });
  return Object.fromEntries(fields) as Json;
}

export function redactEntry<E extends Entry>(entry: E, hook: Hook): E {
  const copy: Entry = { ...entry };
  const key = isAction(copy) && (copy.do === "get" || copy.do === "set") ? copy.member : undefined;
  const redact = (json: Json): Json => redactValue(json, hook, key);
  copy.args &&= copy.args.map(redact);
  copy.fills &&= copy.fills.map((fill) =>
    fill.value === undefined
      ? fill
      : {
          ...fill,
          value: redactValue(
            fill.value,
            hook,
            fill.path.findLast((part) => typeof part === "string"),
          ),
        },
  );
  if (isAction(copy)) {
    copy.during &&= copy.during.map((inner) => redactEntry(inner, hook));
    for (const field of ["returns", "throws"] as const) if (field in copy) copy[field] = redact(copy[field]!);
  }
  return copy as E;
}
