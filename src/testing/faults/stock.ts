// How Node's functions, and so the stock policies' members, fail. The Normal modules only forward and cannot say so
// themselves; a member is recognised by being Node's own function, or by its name and those of its neighbours.
import type { Server, Socket } from "node:net";
import { descriptorCalls, handleCalls, pathCalls } from "../../../bindings/fs/members.js";
import type { Invocation } from "../doubles/double.js";
import { unwrapped } from "../doubles/intercepted.js";
import { isPlainObject } from "../doubles/snapshot.js";
import { builtIn } from "../node.js";
import { errno, type ErrnoDetails } from "./errno.js";
import type { Via } from "./fault.js";
import { failedChild, failedServer, failedSocket, failedSpawnSync, failedStream } from "./stand-ins.js";

/** What is known of one call. */
export interface Traits {
  readonly via?: Via;
  /** It does not fail in practice, so only a fault that names it applies. */
  readonly isInfallible?: boolean;
  readonly details?: ErrnoDetails;
  /** The code of its usual error. */
  readonly code?: string;
  /** Makes its usual error, where that is not a system error. */
  readonly error?: () => Error;
  /** What the call returns when it fails, having arranged for any events. */
  readonly failed?: (error: unknown) => unknown;
  readonly opens?: boolean;
  readonly closes?: boolean;
  /** For a read or write in Node's form, the index of the first argument that can be its data. */
  readonly dataAt?: number;
}

const words = (text: string): string[] => text.split(" ");
const fileOperations: string[] = [...pathCalls, ...descriptorCalls];
const syscalls: Record<string, string> = {
  appendFile: "open",
  readFile: "open",
  writeFile: "open",
  truncate: "open",
  readdir: "scandir",
  readv: "read",
  writev: "write",
  utimes: "utime",
  lutimes: "lutime",
  futimes: "futime",
  rm: "lstat",
  cp: "lstat",
};

/** The methods of each kind of handle that can be made to fail. */
export const handleMethods = {
  FileHandle: [...Object.keys(handleCalls), "close"],
  Dir: words("read readSync close closeSync"),
  Socket: words("read write"),
  Server: words("listen"),
};
export const handleMembers = Object.entries(handleMethods).flatMap(([kind, names]) =>
  names.map((name) => `${kind}.${name}`),
);

const isPath = (value: unknown): boolean =>
  typeof value === "string" || value instanceof URL || ArrayBuffer.isView(value);
export const hasCallback = (args: readonly unknown[]): boolean => typeof args.at(-1) === "function";

export function stockTraits(invocation: Invocation, has: (member: string) => boolean): Traits | undefined {
  const { member, args, handle } = invocation;
  if (handle) return handleTraits(invocation);
  const implementation = unwrapped(invocation.implementation);
  const isFrom = (...modules: string[]): boolean =>
    implementation !== undefined && modules.some((id) => Reflect.get(builtIn?.(id) ?? {}, member) === implementation);

  const operation = member.replace(/^promises\.|Sync$/, "");
  const isFs =
    operation !== member || has(`${member}Sync`) || has("readFileSync") || isFrom("node:fs", "node:fs/promises");
  if (isFs && fileOperations.includes(operation)) {
    const [path, dest] = args.slice(0, 2).map((arg) => (isPath(arg) ? String(arg) : undefined));
    const hasTwoPaths = /^(copyFile|cp|link|rename|symlink)$/.test(operation);
    const details = {
      syscall: syscalls[operation] ?? operation.toLowerCase(),
      path,
      dest: hasTwoPaths ? dest : undefined,
    };
    return fileTraits(member, operation, args, details, 1);
  }
  if (isFs && /^create(Read|Write)Stream$/.test(member))
    return { via: "event", opens: true, details: { syscall: "open", path: String(args[0]) }, failed: failedStream };
  if (isFs && operation === "exists") return { via: "throw", isInfallible: true };
  if (member === "watch" && (has("readFileSync") || isFrom("node:fs")))
    return { via: "throw", details: { syscall: "watch", path: String(args[0]) } };

  if (
    (has("connect") && has("createConnection") && has("createServer")) ||
    isFrom("node:net", "node:dns", "node:dns/promises")
  ) {
    const traits = netTraits(member, args);
    if (traits) return traits;
  }
  const isProcess = (has("cwd") && has("exit")) || isFrom("node:child_process", "node:process");
  if (isProcess && /^(spawn|exec|execFile|fork)(Sync)?$/.test(member)) return spawnTraits(member, args);
  if (isProcess && member === "chdir")
    return { via: "throw", code: "ENOENT", details: { syscall: "chdir", dest: String(args[0]) } };
  if (member === "fetch")
    return {
      via: "reject",
      error: () => new TypeError("fetch failed", { cause: errno("ECONNRESET", { syscall: "read" }) }),
    };

  const isClock = has("now") && has("setTimeout");
  const isRandom = has("random") && has("randomUUID");
  if (isClock && /^(sleep$|timersPromises\.)/.test(member)) return { via: "reject", isInfallible: true };
  const isInfallible =
    (isProcess && /^(cwd|exit|nextTick|on|once|off)$/.test(member)) ||
    (isClock && /^((set|clear)(Timeout|Interval|Immediate)|now|hrtime|timeoutSignal|Date)$/.test(member)) ||
    (isRandom && /^(random(UUID|Bytes|Int|Fill|FillSync)?|getRandomValues)$/.test(member));
  return isInfallible ? { via: isRandom && hasCallback(args) ? "callback" : "throw", isInfallible } : undefined;
}

function fileTraits(member: string, operation: string, args: unknown[], details: ErrnoDetails, dataAt: number): Traits {
  return {
    via: member.endsWith("Sync") ? "throw" : hasCallback(args) ? "callback" : "reject",
    details,
    opens: operation === "open" || operation === "opendir",
    closes: operation === "close",
    dataAt: /^(read|write)v?$/.test(operation) ? dataAt : undefined,
  };
}

function handleTraits({ member, args }: Invocation): Traits {
  const [kind, method] = member.split(".") as [string, string];
  const operation = method.replace(/Sync$/, "");
  if (kind === "FileHandle") {
    const syscall = /^read/.test(method)
      ? "read"
      : /^(write|append)/.test(method)
        ? "write"
        : method === "close"
          ? method
          : `f${method}`;
    return fileTraits(member, operation, args, { syscall }, 0);
  }
  if (kind === "Dir")
    return { ...fileTraits(member, operation, args, { syscall: `${operation}dir` }, 0), dataAt: undefined };
  if (kind === "Server")
    return { via: "event", code: "EADDRINUSE", details: { syscall: "listen", ...endpointOf(args, "::") } };
  return { via: method === "write" ? "callback" : "event", code: "ECONNRESET", details: { syscall: method } };
}

function endpointOf([first, second]: unknown[], defaultHost: string): ErrnoDetails {
  const { port, host, path } = isPlainObject(first) ? first : { port: first, host: second, path: undefined };
  if (path !== undefined || (typeof port === "string" && Number.isNaN(Number(port))))
    return { address: String(path ?? port) };
  return { address: typeof host === "string" ? host : defaultHost, port: Number(port) || undefined };
}

function netTraits(member: string, args: unknown[]): Traits | undefined {
  if (member === "createServer") return { via: "throw", isInfallible: true, opens: true };
  if (member === "lookup" || member === "dnsPromises.lookup") {
    const details = { syscall: "getaddrinfo", hostname: String(args[0]) };
    return { via: hasCallback(args) ? "callback" : "reject", code: "EAI_AGAIN", details };
  }
  // These take over a socket or server of Node's own, under the seal.
  const [own, given] = args as [Socket & Server, unknown[]];
  if (member === "listenServer") {
    const details = { syscall: "listen", ...endpointOf(given, "::") };
    return { via: "event", code: "EADDRINUSE", details, failed: (error) => failedServer(error, own) };
  }
  if (member === "connectSocket" || member === "connectTls") {
    const details = { syscall: "connect", ...endpointOf(given.flat(), "127.0.0.1") };
    const failed = (error: unknown): Socket => failedSocket(error, member === "connectSocket" ? own : undefined);
    return { via: "event", code: "ECONNREFUSED", details, failed };
  }
  if (member !== "connect" && member !== "createConnection") return undefined;
  const details = { syscall: "connect", ...endpointOf(args, "127.0.0.1") };
  return { via: "event", code: "ECONNREFUSED", opens: true, details, failed: failedSocket };
}

function spawnTraits(member: string, args: unknown[]): Traits {
  const path = String(args[0]);
  const isSync = member.endsWith("Sync");
  const common = { code: "ENOENT", details: { syscall: `${isSync ? "spawnSync" : "spawn"} ${path}`, path } };
  if (member === "spawnSync") return { ...common, via: "event", failed: failedSpawnSync };
  if (isSync) return { ...common, via: "throw" };
  // `exec` and `execFile` listen for the error themselves.
  const isHandled = member.startsWith("exec");
  return { ...common, via: hasCallback(args) ? "callback" : "event", failed: (error) => failedChild(error, isHandled) };
}
