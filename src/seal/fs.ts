// node:fs, node:fs/promises, and the folders that node:os names.
import { outside, really } from "../runtime/scope.js";
import { isCalledByNode } from "./callers.js";
import { builtIn, type Callable, type Members } from "./node.js";
import { ownerOf } from "./own-files.js";
import { notServed } from "./refusal.js";
import { callReal, dispatch, guard, guardClass, handed, install, serve, type Api, type Call } from "./switch.js";

const fs = builtIn("node:fs");

/** Whatever else Node has, or gains, is taken to change files. */
const looking = new Set(
  `access close createReadStream exists fstat glob lstat open openAsBlob opendir read readdir readFile readlink readv
   realpath stat statfs unwatchFile watch watchFile`.split(/\s+/),
);
const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND } = fs.constants;

function opensToWrite(options: unknown): boolean {
  const { flag, flags } = (options ?? {}) as Members;
  const given = typeof options === "object" ? (flag ?? flags) : options;
  if (typeof given === "number") return (given & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_APPEND)) !== 0;
  return typeof given === "string" && /[wa+]/.test(given);
}

function changesFiles(name: string, [, second]: unknown[]): boolean {
  if (!looking.has(name)) return true;
  return (name === "open" || typeof second === "object") && !ArrayBuffer.isView(second) && opensToWrite(second);
}

/** What is written to descriptor 1 or 2 is the process's output, and no file. */
function writeOutput(call: Call, name: string, stream: { write(data: unknown): void }): unknown {
  const [, data, ...rest] = call.args;
  const callback = typeof rest.at(-1) === "function" ? (rest.pop() as Callable) : undefined;
  const isPart = name === "write" && typeof data !== "string";
  const [offset = 0, length] = isPart ? rest.map((value) => (typeof value === "number" ? value : undefined)) : [];
  const chunks = (name === "writev" ? data : [data]) as (string | Uint8Array)[];
  const whole = Buffer.concat(chunks.map((chunk) => Buffer.from(chunk)));
  const bytes = whole.subarray(offset, length === undefined ? undefined : offset + length);
  stream.write(bytes);
  const counts = !name.endsWith("File");
  if (callback) return process.nextTick(callback, null, ...(counts ? [bytes.length, data] : []));
  return counts ? bytes.length : undefined;
}

function routeStandard(call: Call, name: string, fd: number): unknown {
  const host = handed(call.scope, "Process");
  if (!host || isCalledByNode()) return really(() => callReal(call));
  if (fd > 0 && /^(?:write|writev|writeFile|appendFile)$/.test(name))
    return writeOutput(call, name, host[fd === 1 ? "stdout" : "stderr"] as never);
  if (fd > 0 || !name.startsWith("read")) return callReal(call);
  if (call.api.member === "readFileSync") {
    const input = host.stdin as NodeJS.ReadableStream;
    const chunks: Buffer[] = [];
    for (let chunk; (chunk = input.read()) !== null;) chunks.push(Buffer.from(chunk));
    const [, options] = call.args;
    const encoding = (typeof options === "string" ? options : (options as Members | undefined)?.encoding) as never;
    return encoding ? Buffer.concat(chunks).toString(encoding) : Buffer.concat(chunks);
  }
  throw notServed(call.api.name, call.args, "Process", "read standard input (process.stdin is the fake's)");
}

/** A stock fake's descriptors are all higher, so these were opened for real, before the call or by a package for itself. */
const realDescriptors = 256;

function apiOf(key: string, prefix: string): Api {
  const name = key.replace(/Sync$/, "");
  function route(call: Call): unknown {
    const [target] = call.args;
    if (target === 0 || target === 1 || target === 2) return routeStandard(call, name, target);
    const members = handed(call.scope, "Fs");
    if (!members) return guard(call);
    if (typeof target === "number")
      return target < realDescriptors && "openDescriptors" in members ? guard(call, notServed) : dispatch(call);
    const owner = ownerOf(target, members, () => !changesFiles(name, call.args));
    if (!owner) return serve(call, members, call.api.member!);
    if (owner === "runner") return outside(() => callReal(call));
    if (name !== "createReadStream") return really(() => callReal(call));
    const options = typeof call.args[1] === "string" ? { encoding: call.args[1] } : (call.args[1] as object);
    return callReal({ ...call, args: [target, { fs: streamCalls, ...options }] });
  }
  return {
    policy: "Fs",
    name: `fs.${prefix}${key}`,
    member: prefix + key,
    effect: (args) => (changesFiles(name, args) ? "change files" : undefined),
    rejects: prefix !== "" && key !== "watch" && key !== "glob",
    route,
  };
}

const streamCalls = { open: fs.open, read: fs.read, close: fs.close };

export function sealFs(): void {
  for (const [owner, prefix] of [
    [fs, ""],
    [fs.promises, "promises."],
  ] as const) {
    // Classes, and the constants that Node has deprecated, start with a capital.
    for (const key of Object.keys(owner)) if (/^[a-z]/.test(key)) install(owner, key, apiOf(key, prefix));
  }
}

export function sealFolders(): void {
  for (const member of ["tmpdir", "homedir"]) {
    const route = (call: Call): unknown => {
      const members = [handed(call.scope, "Process"), handed(call.scope, "Fs")].find((one) => one && member in one);
      return members ? serve(call, members, member) : callReal(call);
    };
    install(builtIn("node:os"), member, { policy: "Process", name: `os.${member}`, route });
  }
}

/** SQLite opens its files itself. */
export function sealDatabases(): void {
  const effect = ([path]: unknown[]): string | undefined => (path === ":memory:" ? undefined : "open a file");
  guardClass(builtIn("node:sqlite")!, "DatabaseSync", { policy: "Fs", name: "new DatabaseSync", effect });
}
