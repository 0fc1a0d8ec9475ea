import { closest } from "fastest-levenshtein";
import { builtIn } from "../node.js";

/** What Node says about the call that failed. */
export interface ErrnoDetails {
  syscall?: string;
  path?: string;
  dest?: string;
  hostname?: string;
  address?: string;
  port?: number;
}

export interface ErrnoError extends Error, ErrnoDetails {
  code: string;
  errno?: number;
}

type Entry = readonly [errno: number | undefined, description: string];

/** The resolver's codes, which have no number. */
const resolverCodes = (
  "ENODATA EFORMERR ESERVFAIL ENOTFOUND ENOTIMP EREFUSED EBADQUERY EBADNAME EBADFAMILY EBADRESP ETIMEOUT EFILE " +
  "EDESTRUCTION EBADSTR EBADFLAGS ENONAME EBADHINTS ENOTINITIALIZED ECANCELLED"
).split(" ");

/** This platform's numbers and wording. A browser has none. */
function systemErrors(): Map<string, Entry> | undefined {
  const known = builtIn?.("node:util").getSystemErrorMap();
  if (!known) return undefined;
  const table = new Map<string, Entry>(resolverCodes.map((code) => [code, [undefined, code]]));
  // libuv has no name for some, such as EDQUOT.
  for (const [code, number] of Object.entries(builtIn!("node:os").constants.errno))
    table.set(code, [-number, "system error"]);
  for (const [number, [code, description]] of known) table.set(code, [number, description]);
  return table.set("ENOTFOUND", table.get("EAI_NONAME")!);
}

let table: Map<string, Entry> | undefined;

function messageOf(code: string, description: string, details: ErrnoDetails): string {
  const { syscall, path, dest, hostname, address, port } = details;
  const words = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(" ");
  const endpoint = address !== undefined && port ? `${address}:${port}` : address;
  if (syscall === "listen") return words(`listen ${code}: ${description}`, endpoint);
  const isNetwork = hostname !== undefined || address !== undefined || /^(ECONN|ENET|EHOST|EAI_|ENOTFOUND)/.test(code);
  if (isNetwork || /^(spawn|connect|getaddrinfo|query|kill)/.test(syscall ?? ""))
    return words(syscall, code, endpoint ?? hostname);
  const files = words(path === undefined ? path : `'${path}'`, dest === undefined ? dest : `-> '${dest}'`);
  return words(`${code}: ${description}${syscall ? "," : ""}`, syscall, files);
}

/** Errors made without details, which a fault fills in; and whether one has. */
const bare = new WeakMap<object, "fresh" | "used">();

/**
 * An error with the message, `code` and `errno` that Node would give it. A fault fills in missing `details` from the
 * call that it fails.
 *
 * @example
 * errno("ENOENT", { syscall: "open", path: "a.txt" }); // ENOENT: no such file or directory, open 'a.txt'
 */
export function errno(code: string, details?: ErrnoDetails): ErrnoError {
  table ??= systemErrors();
  if (table && !table.has(code)) {
    const nearest = closest(String(code).toUpperCase(), [...table.keys()]);
    throw new TypeError(`errno() does not know the code ${JSON.stringify(code)}. Did you mean "${nearest}"?`);
  }
  const error = fill(new Error(), code, details ?? {});
  Error.captureStackTrace?.(error, errno);
  if (!details) bare.set(error, "fresh");
  return error;
}

function fill(error: Error, code: string, details: ErrnoDetails): ErrnoError {
  const [number, description] = table?.get(code) ?? [undefined, "system error"];
  const given = Object.entries(details).filter(([, value]) => value !== undefined);
  Object.defineProperty(error, "message", {
    value: messageOf(code, description, details),
    writable: true,
    configurable: true,
  });
  const isQuery = details.syscall?.startsWith("query");
  return Object.assign(error, { errno: isQuery ? undefined : number, code }, Object.fromEntries(given));
}

/** `error` with the details of a call, if `errno` made it without any. Its first use keeps its identity. */
export function completed(error: unknown, details: ErrnoDetails | undefined): unknown {
  const state = bare.get(error as object);
  if (!state || !details) return error;
  const original = error as ErrnoError;
  if (state === "used") return errno(original.code, details);
  bare.set(original, "used");
  const { message, stack } = original;
  fill(original, original.code, details);
  original.stack = stack?.replace(message, () => original.message);
  return original;
}
