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
  /** From now on `signal` calls `handler`, and does not kill the program. */
  trap: (signal: NodeJS.Signals, handler: () => void) => void;
}

/** A program: its output, its outcome, or a function. Only the asynchronous calls can wait for a promise. */
export type Script = string | Outcome | Play;

export type Play = (run: Run) => Outcome | void | Promise<Outcome | void>;

export type Scripts = Readonly<Record<string, Script>>;

/** Splits at spaces outside quotes. */
export const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));

/** The key that has the most of the first words of the command line. */
export function findKey(scripts: Scripts, words: readonly string[]): string | undefined {
  return Object.keys(scripts)
    .map((key) => ({ key, wanted: wordsOf(key) }))
    .filter(({ wanted }) => wanted.every((word, index) => word === words[index]))
    .sort((a, b) => b.wanted.length - a.wanted.length)[0]?.key;
}

/** What plays `script`, or the code with which it fails to start. */
export function playOf(script: Script): Play | string {
  if (typeof script === "function") return script;
  const outcome = typeof script === "string" ? { stdout: script } : script;
  return outcome.error ?? (() => outcome);
}

/** Refuses what a function may give by mistake, since it would pass for a silent success. */
export function checkedOutcome(given: Outcome | void, { command }: Spawned): Outcome {
  const outcome = given ?? {};
  if (typeof outcome === "string" || ArrayBuffer.isView(outcome))
    throw new TypeError(`The script for "${command}" must give an outcome, such as { stdout: "text" }.`);
  if (outcome.error)
    throw new TypeError(`The script for "${command}" has started, so it cannot give \`error\`. Give a \`status\`.`);
  return outcome;
}

export const isPromise = (given: ReturnType<Play>): given is Promise<Outcome | void> =>
  typeof given === "object" && given !== null && "then" in given;
