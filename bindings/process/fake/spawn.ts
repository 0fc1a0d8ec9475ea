import { Readable } from "node:stream";
import { promisified } from "../../../src/runtime/promisified.js";
import type { Process } from "../policy.js";
import { Child } from "./child.js";
import {
  decoded,
  spawnArguments,
  spawnError,
  stdioMode,
  type Outcome,
  type Parent,
  type SpawnOptions,
} from "./scripts.js";

type Spawning = Pick<Process, "spawn" | "spawnSync" | "exec" | "execSync" | "execFile" | "execFileSync">;
type Output = string | Buffer | null;
type Callback = (error: unknown, stdout: Output, stderr: Output) => void;

interface Result {
  error?: Error;
  status: number | null;
  signal: NodeJS.Signals | null;
  output: Output[] | null;
  pid: number;
  stdout: Output;
  stderr: Output;
}

function spawnSync(parent: Parent, file: string, args: string[], options: SpawnOptions): Result {
  const { play, spawned, pid, errorCode } = parent.launch(file, args, options);
  if (!play) {
    const error = spawnError(errorCode, "spawnSync", file, args);
    return { error, status: null, signal: null, output: null, pid: 0, stdout: null, stderr: null };
  }
  const input = Buffer.from(options.input ?? "");
  const printed = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const print = (data: string | Uint8Array = "", stream: "stdout" | "stderr" = "stdout"): void =>
    void printed[stream].push(Buffer.from(data));
  const withInput = (respond: (text: string) => Outcome): Outcome => respond(input.toString());
  const outcome =
    play({ ...spawned, print, withInput, stdin: Readable.from([input]), killed: new AbortController().signal }) ?? {};
  if ("then" in outcome)
    throw new TypeError(
      `The script for "${spawned.command}" gave a promise, which a synchronous call cannot wait for.`,
    );
  print(outcome.stdout);
  print(outcome.stderr, "stderr");
  const [stdout = null, stderr = null] = [printed.stdout, printed.stderr].map((chunks, index) => {
    const mode = stdioMode(options, index + 1, parent);
    if (typeof mode === "object") mode.write(Buffer.concat(chunks));
    return mode === "pipe" ? decoded(chunks, options.encoding) : null;
  });
  const status = outcome.signal ? null : (outcome.status ?? 0);
  return { status, signal: outcome.signal ?? null, output: [null, stdout, stderr], pid, stdout, stderr };
}

function execFileSync(parent: Parent, file: string, args: string[], options: SpawnOptions): Output {
  const result = spawnSync(parent, file, args, options);
  if (options.stdio === undefined && result.stderr?.length) parent.stderr.write(result.stderr);
  if (result.status === 0) return result.stdout;
  const message = `Command failed: ${[file, ...args].join(" ")}${result.stderr?.length ? `\n${result.stderr}` : ""}`;
  throw Object.assign(result.error ?? new Error(message), result);
}

function execFile(parent: Parent, file: string, args: string[], options: SpawnOptions, callback?: Callback): Child {
  const { encoding = "utf8" } = options;
  const child = new Child(parent, file, args, { ...options, stdio: "pipe" });
  const printed = [child.stdout!, child.stderr!].map((stream) => {
    const chunks: Buffer[] = [];
    if (encoding && encoding !== "buffer") stream.setEncoding(encoding);
    stream.on("data", (chunk: string) => chunks.push(Buffer.from(chunk, stream.readableEncoding ?? undefined)));
    return chunks;
  });
  let failure: Error | undefined;
  child.on("error", (error: Error) => (failure ??= error));
  child.once("close", (code: number | null, signal: NodeJS.Signals | null) => {
    const [stdout = "", stderr = ""] = printed.map((chunks) => decoded(chunks, encoding));
    const cmd = [file, ...args].join(" ");
    if (code !== 0)
      failure ??= Object.assign(new Error(`Command failed: ${cmd}\n${stderr}`), { code, killed: child.killed, signal });
    callback?.(failure ? Object.assign(failure, { cmd }) : null, stdout, stderr);
  });
  return child;
}

/** Gives `exec` or `execFile` the form that `util.promisify` has for it. */
function withPromise(start: (file: string, ...rest: unknown[]) => Child): unknown {
  function promised(file: string, ...rest: unknown[]): Promise<unknown> {
    let child: Child | undefined;
    const result = new Promise((resolve, reject) => {
      const done: Callback = (error, stdout, stderr) =>
        error ? reject(Object.assign(error, { stdout, stderr })) : resolve({ stdout, stderr });
      child = start(file, ...rest, done);
    });
    return Object.assign(result, { child });
  }
  return Object.assign(start, { [promisified]: promised });
}

/** node:child_process, with scripts for programs. */
export function spawnCalls(parent: Parent): Spawning {
  const taking =
    <R>(
      call: (parent: Parent, file: string, args: string[], options: SpawnOptions, callback?: Callback) => R,
      forced: SpawnOptions = {},
    ) =>
    (file: string, ...rest: unknown[]): R => {
      const { args, options, callback } = spawnArguments(rest);
      return call(parent, file, args, { ...options, ...forced }, callback);
    };
  return {
    spawn: taking((_, file, args, options) => new Child(parent, file, args, options)),
    spawnSync: taking(spawnSync),
    execFile: withPromise(taking(execFile)),
    execFileSync: taking(execFileSync),
    exec: withPromise(taking(execFile, { shell: true })),
    execSync: taking(execFileSync, { shell: true }),
  } as unknown as Spawning;
}
