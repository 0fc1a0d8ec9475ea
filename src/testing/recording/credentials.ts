// Hides credentials in what is about to be stored. What the code sends is only compared, so it is hidden wherever its
// name suggests it. What the code receives comes back in a replay, so it is hidden only where it surely is one.
import { unspell, withBytes } from "./bytes.js";
import { isAction, isJsonObject, type Entry, type Json, type JsonObject } from "./format.js";

const NAME = String.raw`(?:proxy-)?authorization|(?:set-)?cookie2?|[\w-]{0,40}(?:api[-_]?key|subscription-key|(?:auth|access|security|private)-token)`;
const wholeName = new RegExp(`^(?:${NAME})$`, "i");
const headerLine = new RegExp(String.raw`(?<=^|\n)(${NAME})(:[ \t]*)([^\r\n]+)(?=\r\n)`, "gi");
/** As in `curl -H`, where it is a whole argument or in quotes. */
const headerArgument = new RegExp(String.raw`(?<=^|["'])(${NAME})(:[ \t]+)([^\r\n"']+)(?=$|["'])`, "gi");
const httpHead = /HTTP\/1\.[01](?: \d{3}[^\r\n]{0,200})?\r\n(?:[^\r\n]+(?:\r\n|\r?$)){1,1000}/g;
/** Digits and then punctuation are a port, in a list that has an address further on. */
const urlPassword = /(?<=\w)(:\/\/[^\s:/?#"<>\\]{0,256}:)(?!\d+[,;|')])([^\s/?#"<>\\]{1,4096})(?=@)/g;

type Mask = (secret: string) => string;
const word: Mask = () => "hidden";
/** For received text, whose length a protocol may have stated. */
const sameLength: Mask = (secret) => "x".repeat(secret.length);

const isCredentialName = (name: unknown): name is string => typeof name === "string" && wholeName.test(name);

/** Keeps what a program acts on and is no secret: the scheme, and a cookie's name and attributes. */
function hideValue(name: string, value: string, mask: Mask): string {
  if (value === "") return value;
  if (/cookie/i.test(name) && /^[^;]*=/.test(value)) {
    // A value as short as "1" or "en" is a setting, which the code may act on.
    const maskValue: Mask = (text) => (/^set/i.test(name) && text.length < 4 ? text : mask(text));
    const hide = (pair: string): string => pair.replace(/(?<=^[^=]*=).+|^[^=]+$/s, maskValue);
    const parts = value.split(";");
    // Only the first pair of a Set-Cookie is a cookie, but several of them can be joined by commas.
    const isCookie = (index: number): boolean => index === 0 || !/^set/i.test(name);
    return parts
      .map((part, index) => (isCookie(index) ? hide(part) : part.replace(/(?<=, ?[\w.-]+=).+/s, maskValue)))
      .join(";");
  }
  const scheme = /^(?:Basic|Bearer|Digest|Negotiate|NTLM|Token) +(?=\S)/i.exec(value)?.[0] ?? "";
  return scheme + mask(value.slice(scheme.length));
}

interface Where {
  readonly isSent: boolean;
  /** It is a chunk of a stream. */
  readonly isTraffic?: boolean;
  /** It is in a set of headers. */
  readonly isHeader?: boolean;
  /** The name under which it is held. */
  readonly key?: Json;
}

function hideInText(text: string, { isSent, isTraffic }: Where, mask: Mask): string {
  const inLines = (lines: string, pattern: RegExp): string =>
    lines.replace(pattern, (line, name: string, colon: string, value: string) =>
      /^cookie$/i.test(name) && !value.includes("=") ? line : name + colon + hideValue(name, value, mask),
    );
  const rest = text.replace(urlPassword, (_, start: string, password: string) => start + mask(password));
  if (isSent) return inLines(inLines(rest, headerLine), headerArgument);
  return isTraffic ? rest.replace(httpHead, (head) => inLines(head, headerLine)) : rest;
}

function isCredential(value: string, { key, isSent, isHeader }: Where): boolean {
  if (!isCredentialName(key)) return false;
  if (isHeader || key.includes("-")) return true;
  return isSent ? !/^cookie/i.test(key) || value.includes("=") : /^(Basic|Bearer) /.test(value);
}

function hideInString(text: string, where: Where): string {
  if (isCredential(text, where)) return hideValue(where.key as string, text, word);
  // node:http takes a URL's user and password under this name.
  if (where.isSent && where.key === "auth") return text.replace(/(?<=^[^:]*:).+/s, word);
  return hideInText(text, where, where.isTraffic && !where.isSent ? sameLength : word);
}

export function hideInChunk(bytes: Buffer, isSent: boolean, isTraffic = true): Buffer {
  const text = bytes.toString("latin1");
  const hidden = hideInText(text, { isSent, isTraffic }, isSent ? word : sameLength);
  return hidden === text ? bytes : Buffer.from(hidden, "latin1");
}

const holdsHeaders = (name: Json | undefined): boolean => typeof name === "string" && /header|trailer/i.test(name);

function hideInList(items: Json[], where: Where): Json[] {
  // Headers also come as pairs, and as one list of names and values.
  const hasNames = where.isHeader || items.length === 2;
  const keyAt = (index: number): Json | undefined =>
    hasNames && index % 2 === 1 && isCredentialName(items[index - 1]) ? items[index - 1] : where.key;
  return items.map((item, index) => hide(item, { ...where, key: keyAt(index) }));
}

function hide(json: Json, where: Where): Json {
  if (typeof json === "string") return hideInString(json, where);
  if (Array.isArray(json)) return hideInList(json, where);
  if (!isJsonObject(json)) return json;
  if (json.$ === "bytes") {
    const bytes = unspell(json);
    const hidden = hideInChunk(bytes, where.isSent, where.isTraffic === true);
    return hidden === bytes ? json : withBytes(json, hidden);
  }
  const pair = ([key, value]: Json[]): Json[] => [
    hide(key!, { isSent: where.isSent }),
    hide(value!, { isSent: where.isSent, key, isHeader: where.isHeader || json.$ === "Headers" || holdsHeaders(key) }),
  ];
  const fields = Object.entries(json).map(([name, value]) =>
    "$" in json && name === "entries" ? [name, (value as Json[][]).map(pair)] : pair([name, value]),
  );
  return Object.fromEntries(fields) as JsonObject;
}

export function hideCredentials<E extends Entry>(entry: E): E {
  const copy: Entry = { ...entry };
  const received: Where = { isSent: false };
  copy.fills &&= copy.fills.map((fill) =>
    fill.value === undefined ? fill : { ...fill, value: hide(fill.value, { ...received, key: fill.path.at(-1) }) },
  );
  if (!isAction(copy)) {
    copy.args &&= copy.args.map((arg) => hide(arg, { ...received, isTraffic: copy.name === "data" }));
    return copy as E;
  }
  const { member, args } = copy;
  const isProperty = copy.do === "get" || copy.do === "set";
  // As in `request.setHeader(name, value)` and `response.getHeader(name)`.
  const isHeader = holdsHeaders(member) || (/^(get|set|append)$/.test(member ?? "") && /-|^auth/i.test(`${args?.[0]}`));
  const key = isProperty ? member : undefined;
  copy.args &&= isHeader
    ? hideInList(args!, { isSent: true, isHeader })
    : args!.map((arg) => hide(arg, { isSent: true, key }));
  copy.during &&= copy.during.map(hideCredentials);
  for (const field of ["returns", "throws"] as const)
    if (field in copy)
      copy[field] = hide(copy[field]!, { ...received, isHeader, key: key ?? (isHeader ? args?.[0] : undefined) });
  return copy as E;
}
