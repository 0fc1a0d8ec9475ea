import type { Readable } from "node:stream";
import type { Clock } from "../../clock/policy.js";
import type { Process } from "../policy.js";
import type { Identity } from "./identity.js";
import type { Disk } from "./parent.js";
import type { Scripts, Spawned } from "./scripts.js";

export interface FakeProcessOptions extends Partial<Identity> {
  /** Copied. By default it is empty. */
  env?: NodeJS.ProcessEnv;
  /** By default "/". */
  cwd?: string;
  /** The whole of standard input, or a stream of it. By default it is empty. */
  stdin?: string | Uint8Array | Readable;
  /** Whether the standard streams are a terminal, of 80 columns and 24 rows. */
  isTTY?: boolean;
  /** The programs that exist, by the first words of their command line. The longest match wins. */
  commands?: Scripts;
  /** The disk of `chdir`, a program's `cwd` and a shell's redirections. Without it, all directories exist. */
  fs?: Disk;
  /** What measures the `timeout` of a spawned program, and `uptime`. By default it is real time. */
  clock?: Pick<Clock, "setTimeout" | "clearTimeout"> & Partial<Pick<Clock, "performance">>;
}

/** A `Process` that belongs to one test. */
export interface FakeProcess extends Process, Pick<NodeJS.Process, "kill" | "uptime"> {
  /** What has been written so far. */
  readonly output: { readonly stdout: string; readonly stderr: string };
  /** Every program that was started or tried, in order. */
  readonly spawned: readonly Spawned[];
  /** `tmpdir` of node:os: `TMPDIR`, `TMP` or `TEMP`, or else "/tmp". */
  tmpdir: () => string;
  /** `homedir` of node:os: `HOME`, or else "/home/user". */
  homedir: () => string;
  /** Calls the listeners for an event, such as "SIGINT". It says whether there were any. */
  emit: (event: string, ...args: unknown[]) => boolean;
}
