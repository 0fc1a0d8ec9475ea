import { remember } from "../../runtime/shared.js";
import { spell, unspell } from "./bytes.js";
import { builtin, RecordingError } from "./error.js";
import { allEntries, isAction, isJsonObject, tagIn, type Entry, type Json, type JsonObject } from "./format.js";
import type { RecordingOptions } from "./options.js";

type Hook = NonNullable<RecordingOptions["redact"]>;

/** The fields of a tagged value that are ours, not the user's. */
const structural = ["$", "type", "shape", "class", "digits", "iso", "flags", "path"];

function redactText(text: string, hook: Hook, key?: string): string {
  const result = hook(text, { key }) as unknown;
  if (typeof result === "string") return result;
  throw new TypeError(`The redact hook must return a string, and returned ${String(result)}.`);
}

/** Bytes that are not UTF-8 reach the hook as lone surrogates, and so come back unchanged. */
function redactBytes(bytes: Buffer, hook: Hook, key?: string): Buffer {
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

const withBytes = ({ $, type }: JsonObject, bytes: Buffer): Json =>
  ({ $: $!, ...(type && { type }), ...spell(bytes) }) as Json;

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

/** Which stream, and which direction, an entry carries a chunk of. */
function flowOf(entry: Entry | undefined): string | undefined {
  const chunk = entry?.args?.[0];
  if (!entry?.on || (tagIn(chunk) !== "bytes" && typeof chunk !== "string")) return undefined;
  if (isAction(entry)) return entry.member === "write" ? `written to handle ${entry.on}` : undefined;
  return entry.name === "data" ? `read from handle ${entry.on}` : undefined;
}

const chunkOf = ({ args }: Entry): Buffer =>
  typeof args![0] === "string" ? Buffer.from(args![0]) : unspell(args![0] as JsonObject);

const joined = (entries: Entry[]): Buffer => Buffer.concat(entries.map(chunkOf));

/** Whether the hook finds the same in the chunks one by one as in all of them together. */
const isWhole = (chunks: Entry[], hook: Hook): boolean =>
  chunks.length < 2 ||
  redactBytes(joined(chunks), hook).equals(Buffer.concat(chunks.map((chunk) => redactBytes(chunkOf(chunk), hook))));

/** Joins chunks that arrived one after another, where a secret lies across them. */
function joinSplitSecrets(entries: readonly Entry[], hook: Hook): Entry[] {
  const runs: Entry[][] = [];
  for (const entry of entries) {
    const flow = isAction(entry) ? undefined : flowOf(entry);
    if (flow && flow === flowOf(runs.at(-1)?.[0])) runs.at(-1)!.push(entry);
    else runs.push([entry]);
  }
  return runs.flatMap((run) => {
    if (isWhole(run, hook)) return run;
    const chunk = run[0]!.args![0]!;
    return [{ ...run[0]!, args: [isJsonObject(chunk) ? withBytes(chunk, joined(run)) : joined(run).toString()] }];
  });
}

export function redactEntries(recorded: readonly Entry[], hook: Hook): Entry[] {
  const entries = joinSplitSecrets(recorded, hook);
  const flows = new Map<string | undefined, Entry[]>();
  for (const entry of allEntries(entries)) remember(flows, flowOf(entry), () => []).push(entry);
  for (const [flow, chunks] of flows) {
    if (flow === undefined || isWhole(chunks, hook)) continue;
    throw new RecordingError(
      "RECORDING_SECRET_SPLIT",
      `Text that the redact hook changes is split between the chunks ${flow}, so part of it would be stored. ` +
        "Nothing was written. Send it in one piece, or make the hook match less.",
    );
  }
  return entries.map((entry) => redactEntry(entry, hook));
}
