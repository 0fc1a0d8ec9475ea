import { unspell } from "./bytes.js";
import { isJsonObject, tagIn, type Action, type Json, type JsonObject } from "./format.js";

const hex = (bytes: Buffer): string => bytes.toString("hex").replace(/..(?=.)/g, "$& ");

/** A recorded value on one line, shortened. */
export function show(json: Json | undefined, room = 100): string {
  const cut = (text: string): string => (text.length > room ? `${text.slice(0, room)}...` : text);
  const list = (items: Json[]): string[] => items.slice(0, 30).map((item) => show(item, room));
  if (json === undefined) return "nothing";
  if (Array.isArray(json)) return cut(`[${list(json).join(", ")}]`);
  if (!isJsonObject(json)) return cut(JSON.stringify(json));
  const { $, ...fields } = json;
  if ($ === "bytes") return cut(`<${"text" in json ? show(json.text, room) : hex(unspell(json).subarray(0, room))}>`);
  if ($ === "space") return `<room for ${json.length as number} bytes>`;
  if ($ === "handle") return `${(json.shape as string).replace(/ \d+$/, "")}#${json.id as number}`;
  if ($ === "undefined" || $ === "callback") return $;
  if ($ === "number" || $ === "bigint") return `${json.digits as string}${$ === "bigint" ? "n" : ""}`;
  const shown = Object.entries(fields).map(([key, part]) => `${key}: ${show(part, room)}`);
  return cut(`${$ === undefined ? "" : `${$ as string} `}{ ${shown.join(", ")} }`);
}

export function showAction({ do: verb, member, args = [] }: Action, label: string): string {
  const shown = args.map((arg) => show(arg));
  if (verb === "call" || verb === "new") return `${verb === "new" ? "new " : ""}${label}(${shown.join(", ")})`;
  if (verb === "answer") return `a callback ${member} ${shown[1]}`;
  if (verb === "abort") return "abort a signal";
  return verb === "set" ? `${label} = ${shown[0]}` : `${verb} ${label}`.trim();
}

function firstUnequal(recorded: ArrayLike<unknown>, actual: ArrayLike<unknown>): number {
  let index = 0;
  while (index < recorded.length && recorded[index] === actual[index]) index++;
  return index;
}

function bytesDifference(recorded: Buffer, actual: Buffer, at: string): string | undefined {
  if (recorded.equals(actual)) return undefined;
  const index = firstUnequal(recorded, actual);
  const byte = (bytes: Buffer): string =>
    index < bytes.length ? `0x${hex(bytes.subarray(index, index + 1))}` : "the end";
  return `${at}, byte ${index}: recorded ${byte(recorded)}, now ${byte(actual)}`;
}

function textDifference(recorded: string, actual: string, at: string): string {
  const index = firstUnequal(recorded, actual);
  const excerpt = (text: string): string => JSON.stringify(text.slice(Math.max(0, index - 20), index + 40));
  return `${at}, character ${index}: recorded ${excerpt(recorded)}, now ${excerpt(actual)}`;
}

/** Says whether a callback or signal of the recording can be this one of the replay. */
export type Pairing = (recordedId: number, actualId: number) => boolean;

/** Where two values first differ, in words. */
function difference(
  recorded: Json | undefined,
  actual: Json | undefined,
  at: string,
  pair: Pairing,
): string | undefined {
  if (recorded === actual) return undefined;
  const whole = (): string => `${at}: recorded ${show(recorded)}, now ${show(actual)}`;
  if (typeof recorded === "string" && typeof actual === "string") return textDifference(recorded, actual, at);
  if (Array.isArray(recorded) && Array.isArray(actual)) {
    for (let index = 0; index < Math.max(recorded.length, actual.length); index++) {
      const found = difference(recorded[index], actual[index], `${at}[${index}]`, pair);
      if (found) return found;
    }
    return undefined;
  }
  if (!isJsonObject(recorded) || !isJsonObject(actual)) return whole();
  const tag = tagIn(recorded);
  if (tag === "space" && actual.$ === "bytes") return unspell(actual).length === recorded.length ? undefined : whole();
  if (tag !== actual.$) return whole();
  // A Buffer and a Uint8Array with the same bytes mean the same to a binding.
  if (tag === "bytes") return bytesDifference(unspell(recorded), unspell(actual), at);
  if (tag === "Date" && Date.parse(recorded.iso as string) === Date.parse(actual.iso as string)) return undefined;
  if (tag === "handle") return recorded.id === actual.id ? undefined : whole();
  const isOwn = tag === "callback" || tag === "ownSignal";
  if (isOwn && !pair(recorded.id as number, actual.id as number)) return `${at}: not the one that was passed before`;
  const own = (json: JsonObject, key: string): Json | undefined => (Object.hasOwn(json, key) ? json[key] : undefined);
  for (const key of Object.keys({ ...recorded, ...actual })) {
    const found =
      isOwn && key === "id" ? undefined : difference(own(recorded, key), own(actual, key), `${at}.${key}`, pair);
    if (found) return found;
  }
  return undefined;
}

/** Where the arguments of two actions first differ. */
export function firstDifference(recorded: Action, actual: Action, pair: Pairing): string | undefined {
  const [before, now] = [recorded.args ?? [], actual.args ?? []];
  for (let index = 0; index < Math.max(before.length, now.length); index++) {
    const found = difference(before[index], now[index], `argument ${index + 1}`, pair);
    if (found) return found;
  }
  return undefined;
}
