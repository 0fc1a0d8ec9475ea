import { constants } from "node:os";
import type { Readable } from "node:stream";

/** How a scripted program ends. By default it prints nothing and succeeds. */
export interface Outcome {
  stdout?: string | Uint8Array;
  stderr?: string | Uint8Array;
  status?: number;
  /** The signal that killed it. */
  signal?: NodeJS.Signals;
  /** It cannot be started, for this reason, such as "EACCES". Not for a function to return: by then it has started. */
  error?: string;
}

/** A program that the code under test started. */
export interface Spawned {
  /** The file or, for `exec` and `shell: true`, the first word of the command line. */
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<NodeJS.ProcessEnv>;
}

/** What a script has while it runs. */
export interface Run extends Spawned {
  /** Ends the program with what `respond` makes of the whole of its input. Return the result. */
  withInput: (respond: (input: string) => Outcome) => Outcome | Promise<Outcome>;
  /** The input as it comes, for a dialogue. */
  readonly stdin: Readable;
  /** Prints at once, before the program ends. */
  print: (text: string | Uint8Array, stream?: "stdout" | "stderr") => void;
  /** Aborts when the program is killed. */
  readonly killed: AbortSignal;
}

/** A program: its output, its outcome, or a function. Only the asynchronous calls can wait for a promise. */
export type Script = string | Outcome | ((run: Run) => Outcome | void | Promise<Outcome | void>);

/** The options of node:child_process that the fake heeds. */
export interface SpawnOptions {
  cwd?: string | URL;
  env?: NodeJS.ProcessEnv;
  shell?: boolean | string;
  stdio?: unknown;
  input?: string | Uint8Array;
  encoding?: BufferEncoding | "buffer" | null;
  signal?: AbortSignal;
  timeout?: number;
  killSignal?: NodeJS.Signals | number;
}

export interface Launch {
  readonly spawned: Spawned;
  /** Nothing if it cannot be started. */
  readonly play: ((run: Run) => Outcome | void | Promise<Outcome | void>) | undefined;
  readonly errorCode: string;
  readonly pid: number;
}

/** What spawning needs from the fake that it belongs to. */
export interface Parent {
  launch: (file: string, args: readonly string[], options: SpawnOptions) => Launch;
  readonly stdout: NodeJS.WritableStream;
  readonly stderr: NodeJS.WritableStream;
  /** Gives what cancels it. */
  after: (milliseconds: number, task: () => void) => () => void;
}

/** Splits at spaces outside quotes. Nothing else of a shell's syntax is understood. */
export const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));

/** The script whose key has the most of the first words of the command line. */
export function findScript(scripts: Readonly<Record<string, Script>>, words: readonly string[]): Script | undefined {
  return Object.entries(scripts)
    .map(([key, script]) => ({ key: wordsOf(key), script }))
    .filter(({ key }) => key.every((word, index) => word === words[index]))
    .sort((a, b) => b.key.length - a.key.length)[0]?.script;
}

/** Sorts out `(file, args?, options?, callback?)`. */
export function spawnArguments(rest: readonly unknown[]): {
  args: string[];
  options: SpawnOptions;
  callback?: (...args: unknown[]) => void;
} {
  return {
    args: (rest.find(Array.isArray) ?? []).map(String),
    options: rest.find((one) => typeof one === "object" && one !== null && !Array.isArray(one)) ?? {},
    callback: rest.find((one) => typeof one === "function") as () => void,
  };
}

/** What `stdio` says of descriptor `fd`. Anything that the fake cannot write to counts as "ignore". */
export function stdioMode(
  { stdio }: SpawnOptions,
  fd: number,
  parent: Parent,
): "pipe" | "ignore" | NodeJS.WritableStream {
  const mode: unknown = (Array.isArray(stdio) ? stdio[fd] : stdio) ?? "pipe";
  if (mode === "pipe" || mode === "overlapped") return "pipe";
  if (fd === 0) return "ignore";
  const target = mode === "inherit" ? fd : mode;
  if (target === 1 || target === 2) return target === 1 ? parent.stdout : parent.stderr;
  return typeof target === "object" && "write" in target! ? (target as NodeJS.WritableStream) : "ignore";
}

export function spawnError(code: string, syscall: string, file: string, args: readonly string[]): Error {
  const errno = -(constants.errno[code as keyof typeof constants.errno] ?? 1);
  const details = { errno, code, syscall: `${syscall} ${file}`, path: file, spawnargs: args };
  return Object.assign(new Error(`${syscall} ${file} ${code}`), details);
}

export function signalName(signal: NodeJS.Signals | number = "SIGTERM"): NodeJS.Signals {
  const [name] = Object.entries(constants.signals).find((entry) => entry.includes(signal)) ?? [];
  if (name === undefined)
    throw Object.assign(new TypeError(`Unknown signal: ${signal}`), { code: "ERR_UNKNOWN_SIGNAL" });
  return name as NodeJS.Signals;
}

export const decoded = (chunks: readonly Uint8Array[], encoding: SpawnOptions["encoding"]): string | Buffer =>
  encoding && encoding !== "buffer" ? Buffer.concat(chunks).toString(encoding) : Buffer.concat(chunks);
