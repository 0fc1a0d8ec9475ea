import inspect from "object-inspect";
import type { Invocation } from "../doubles/invocation.js";
import { isDouble } from "../doubles/known.js";
import { isPlainObject, tagOf } from "../doubles/snapshot.js";
import { bytesOf, isMatcher } from "../expectations/equal.js";

export const inspectKey: unique symbol = Symbol.for("nodejs.util.inspect.custom") as never;

const limits = { line: { depth: 3, items: 12, text: 80 }, lines: { depth: 12, items: 2000, text: 100_000 } };

/** A value on one line, shortened; or, for a diff, in full with a line for each part. */
export function print(value: unknown, layout: "line" | "lines" = "line", parents: unknown[] = []): string {
  const { depth, items, text } = limits[layout];
  if (isMatcher(value) || isDouble(value)) return String(value);
  if (typeof value === "function") return `[Function${value.name ? ` ${value.name}` : ""}]`;
  if (typeof value === "string") {
    const pieces = layout === "line" ? [value.slice(0, text)] : value.slice(0, text).split(/(?<=\n)/);
    const more = value.length > text ? `... ${value.length - text} more` : "";
    return pieces.map((piece) => JSON.stringify(piece)).join(" +\n") + more;
  }
  if (typeof value !== "object" || value === null) return inspect(value);
  if (parents.includes(value)) return "[Circular]";

  const inner = (item: unknown): string => print(item, layout, [...parents, value]);
  const group = <T>(open: string, parts: readonly T[], show: (part: T) => string, close: string): string => {
    if (parts.length === 0) return open + close;
    if (parents.length >= depth) return `${open}...${close}`;
    const shown = Array.from(parts.slice(0, items), show);
    if (parts.length > items) shown.push(`... ${parts.length - items} more`);
    if (layout === "lines") return `${open}\n${indent(shown.map((part) => `${part},`).join("\n"))}\n${close}`;
    return close === "}" ? `${open} ${shown.join(", ")} }` : open + shown.join(", ") + close;
  };
  const type = isPlainObject(value) ? "" : `${value.constructor?.name ?? tagOf(value)} `;

  if (Array.isArray(value)) return group("[", value, inner, "]");
  if (ArrayBuffer.isView(value) || tagOf(value) === "ArrayBuffer") return type + printBytes(bytesOf(value), layout);
  switch (tagOf(value)) {
    case "Headers":
    case "Map":
      return group(`${type}{`, [...(value as Map<unknown, unknown>)], ([k, v]) => `${inner(k)} => ${inner(v)}`, "}");
    case "Set":
      return group(`${type}{`, [...(value as Set<unknown>)], inner, "}");
    case "Date":
      return type + ((value as Date).toJSON() ?? "invalid");
    case "URL":
    case "URLSearchParams":
      return type + String(value);
    case "RegExp":
    case "Error":
      return inspect(value, { depth: 2 });
  }
  // A socket's innards would bury the message.
  if (type && "on" in value) return `[${type.trim()}]`;
  const property = (key: string): string =>
    `${/^[\w$]+$/.test(key) ? key : JSON.stringify(key)}: ${attempt(() => inner(Reflect.get(value, key)))}`;
  // Sorted, so that the order of keys never shows as a difference.
  return group(`${type}{`, layout === "lines" ? Object.keys(value).sort() : Object.keys(value), property, "}");
}

/** A getter that throws must not keep a failure from being recorded. */
function attempt(show: () => string): string {
  try {
    return show();
  } catch {
    return "[throws]";
  }
}

function printBytes(bytes: Uint8Array, layout: "line" | "lines"): string {
  const shown = bytes.subarray(0, layout === "line" ? 16 : 16_384);
  const hex = Array.from(shown, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
  const more = bytes.length > shown.length ? ` ... ${bytes.length - shown.length} more` : "";
  return `<${hex.replace(/(.{47}) /g, "$1\n ")}${more}>`;
}

export const printArguments = (args: readonly unknown[]): string => args.map((arg) => print(arg)).join(", ");

/** `Fs.open("a")`, `new Db.Client()` or `Process.platform`. */
export function printUse(
  label: string,
  { kind, args }: { kind: Invocation["kind"]; args: readonly unknown[] },
): string {
  return kind === "read" ? label : `${kind === "new" ? "new " : ""}${label}(${printArguments(args)})`;
}

export const indent = (text: string, by = "  "): string => text.replace(/^(?=.)/gm, by);

export const numbered = (items: readonly string[]): string =>
  items.map((item, index) => `${index + 1}) ${indent(item, "   ").trimStart()}`).join("\n\n");

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
