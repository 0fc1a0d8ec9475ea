// The overloads of node:child_process, and what it refuses.
import { fileURLToPath } from "node:url";
import { checkObject, invalidType, invalidValue, outOfRange } from "../../support/errors.js";
import { signalName } from "./signals.js";

export interface SpawnOptions {
  cwd?: string | URL | Uint8Array;
  env?: NodeJS.ProcessEnv;
  shell?: boolean | string;
  argv0?: string;
  stdio?: unknown;
  input?: string | ArrayBufferView;
  encoding?: BufferEncoding | "buffer" | null;
  maxBuffer?: number;
  signal?: AbortSignal;
  timeout?: number;
  killSignal?: NodeJS.Signals | number;
}

export type Callback = (error: unknown, stdout: string | Buffer, stderr: string | Buffer) => void;

/** One call that starts a program. */
export interface Call {
  readonly file: string;
  readonly args: readonly string[];
  readonly options: SpawnOptions;
  readonly callback?: Callback | undefined;
}

export function checkText(name: string, value: unknown): string {
  if (typeof value !== "string") throw invalidType(name, "of type string", value);
  if (value.includes("\0")) throw invalidValue(name, "must be a string without null bytes", value);
  return value;
}

export function cwdOf({ cwd }: SpawnOptions): string | undefined {
  if (cwd == null) return undefined;
  const path = cwd instanceof Uint8Array ? Buffer.from(cwd).toString() : cwd;
  return checkText("options.cwd", typeof path === "object" && "href" in path ? fileURLToPath(path) : path);
}

/** What a program finds in its environment: text, and what the object inherits too. */
export function variablesOf(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const variables: NodeJS.ProcessEnv = {};
  for (const name in env) {
    const label = `options.env['${name}']`;
    if (env[name] !== undefined) variables[checkText(label, name)] = checkText(label, `${env[name]}`);
  }
  return variables;
}

/** `exec` and `execFile` alone do not look at these. */
export function checkFlags(options: SpawnOptions): void {
  for (const name of ["detached", "windowsHide", "windowsVerbatimArguments"]) {
    const value = (options as Record<string, unknown>)[name];
    if (value != null && typeof value !== "boolean") throw invalidType(`options.${name}`, "of type boolean", value);
  }
}

function checkOptions(options: SpawnOptions): void {
  const given = options as Record<string, unknown>;
  const check = (name: string, expected: string, fits: (value: unknown) => boolean): void => {
    if (given[name] != null && !fits(given[name]))
      throw invalidType(`options.${name}`, `of type ${expected}`, given[name]);
  };
  for (const name of ["uid", "gid"])
    check(name, "int32", (value) => typeof value === "number" && value === (value | 0));
  check("shell", "boolean or string", (value) => typeof value === "boolean" || typeof value === "string");
  if (typeof options.shell === "string") checkText("options.shell", options.shell);
  if (options.argv0 != null) checkText("options.argv0", options.argv0);
  check("killSignal", "string or number", (value) => /string|number/.test(typeof value) && !!signalName(value));
  cwdOf(options);
  if (options.timeout != null && !(Number.isInteger(options.timeout) && options.timeout >= 0))
    throw outOfRange("timeout", "an unsigned integer", options.timeout);
}

export function maxBufferOf({ maxBuffer = 1024 * 1024 }: SpawnOptions): number {
  if (maxBuffer === null) return Infinity;
  if (typeof maxBuffer === "number" && maxBuffer >= 0) return maxBuffer;
  throw outOfRange("options.maxBuffer", "a positive number", maxBuffer);
}

/** `(file, args?, options?)`. */
export function spawnCall(file: unknown, args?: unknown, options?: unknown): Call {
  if (checkText("file", file) === "") throw invalidValue("file", "cannot be empty", file);
  if (args != null && typeof args !== "object") throw invalidType("args", "of type object", args);
  if (args != null && !Array.isArray(args)) return spawnCall(file, [], args);
  const words = Array.from((args ?? []) as unknown[], (arg, index) => checkText(`args[${index}]`, `${arg}`));
  if (options !== undefined) checkObject("options", options);
  const checked = { ...(options as SpawnOptions) };
  checkOptions(checked);
  return { file: file as string, args: words, options: checked };
}

/** `(file, args?, options?, callback?)`. */
export function execFileCall(file: unknown, ...rest: unknown[]): Call {
  const hasArgs = Array.isArray(rest[0]) || rest[0] == null || !/object|function/.test(typeof rest[0]);
  const args = hasArgs ? rest.shift() : [];
  const [options, callback] = typeof rest[0] === "function" ? [undefined, rest[0]] : rest;
  if (callback != null && typeof callback !== "function") throw invalidType("callback", "of type function", callback);
  return { ...spawnCall(file, args, options ?? undefined), callback: (callback ?? undefined) as Callback | undefined };
}

/** `(command, options?, callback?)`. */
export function execCall(command: unknown, ...rest: unknown[]): Call {
  checkText("command", command);
  const [given, callback] = (typeof rest[0] === "function" ? [{}, rest[0]] : rest) as [SpawnOptions?, unknown?];
  return execFileCall(command, { ...given, shell: typeof given?.shell === "string" ? given.shell : true }, callback);
}
