/** A module's export or, without `module`, a global, followed by property names. */
export interface Api {
  readonly module?: string;
  readonly path: readonly string[];
}

/** A call may be a `new`. An empty one has no arguments. */
export type ApiUse = "call" | "call-empty" | "read";

export type Area = "fs" | "net" | "dns" | "http" | "child-process" | "os" | "clock" | "process" | "random" | "fetch";

const words = (text: string): string[] => text.split(" ");
const timers = words("setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate");

/** Modules whose every export touches the system, but for those listed. */
const modules = new Map<string, [Area, pure: string[]]>([
  ["fs", ["fs", words("constants Stats Dirent Dir F_OK R_OK W_OK X_OK")]],
  ["fs/promises", ["fs", ["constants"]]],
  ["net", ["net", words("isIP isIPv4 isIPv6 BlockList SocketAddress")]],
  ["tls", ["net", words("checkServerIdentity createSecureContext getCiphers rootCertificates")]],
  ["dgram", ["net", []]],
  ["dns", ["dns", []]],
  ["dns/promises", ["dns", []]],
  [
    "http",
    ["http", words("Agent IncomingMessage ServerResponse maxHeaderSize validateHeaderName validateHeaderValue")],
  ],
  ["https", ["http", ["Agent"]]],
  ["child_process", ["child-process", []]],
  ["os", ["os", words("constants devNull")]],
  ["timers/promises", ["clock", []]],
]);

const randomExports = words("randomBytes randomFill randomFillSync randomInt randomUUID getRandomValues");

/** Globals that touch the system, with all that is under them. */
const globals: [Area, string[]][] = [
  ["clock", [...timers, ...words("Date.now performance.now performance.timeOrigin AbortSignal.timeout")]],
  ["clock", words("process.hrtime process.uptime")],
  ["random", words("Math.random crypto.getRandomValues crypto.randomUUID")],
  ["fetch", ["fetch"]],
  ["process", ["process"]],
];
const pureGlobals = ["process.nextTick"];

/** One spelling for each API, however it was reached. */
export function normaliseApi(api: Api): Api {
  const module = api.module?.replace(/^node:/, "");
  const [first = "", ...rest] = api.path;
  if (module === undefined) {
    return words("globalThis global window self").includes(first) && rest.length > 0
      ? normaliseApi({ path: rest })
      : { path: api.path };
  }
  if (first === "default") return normaliseApi({ module, path: rest });
  if (first === "promises" && words("fs dns timers").includes(module)) {
    return { module: `${module}/promises`, path: rest };
  }
  if (module === "process") return { path: ["process", ...api.path] };
  if (module === "crypto" && first === "webcrypto") return { path: ["crypto", ...rest] };
  if (module === "timers" && timers.includes(first)) return { path: api.path };
  if (module === "perf_hooks" && first === "performance") return { path: api.path };
  return { module, path: api.path };
}

export function nameOfApi(api: Api): string {
  const { module, path } = normaliseApi(api);
  return (module === undefined ? path : [module, ...path]).join(".");
}

/** The part of the system that this use touches. Nothing for what is pure, such as `net.isIP` or `new Date(0)`. */
export function systemAreaOf(api: Api, use: ApiUse): Area | undefined {
  const { module, path } = normaliseApi(api);
  const [first = ""] = path;
  if (module === "crypto") return randomExports.includes(first) ? "random" : undefined;
  if (module !== undefined) {
    const [area, pure] = modules.get(module) ?? [];
    const isConstant = /^[A-Z][A-Z\d_]+$/.test(first) && first !== "EOL";
    return isConstant || pure?.includes(first) ? undefined : area;
  }
  const name = path.join(".");
  if (name === "Date") return use === "call-empty" ? "clock" : undefined;
  const isUnder = (prefix: string): boolean => name === prefix || name.startsWith(`${prefix}.`);
  return pureGlobals.some(isUnder) ? undefined : globals.find(([, names]) => names.some(isUnder))?.[0];
}
