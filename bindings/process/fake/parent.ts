import type { Readable, Writable } from "node:stream";
import type { Fs } from "../../fs/policy.js";
import type { Scripts, Spawned } from "./scripts.js";

/** The disk of a fake process. Each optional member serves one feature, such as a shell's `>` or `*`. */
export type Disk = Pick<Fs, "statSync"> &
  Partial<Pick<Fs, "realpathSync" | "readdirSync" | "readFileSync" | "writeFileSync" | "appendFileSync">> & {
    openDescriptors?(): { fd: number; path: string }[];
  };

/** What a program needs from the fake process that starts it. */
export interface Parent {
  readonly commands: Scripts;
  readonly env: NodeJS.ProcessEnv;
  readonly fs: Disk | undefined;
  readonly isWindows: boolean;
  readonly pid: number;
  readonly spawned: Spawned[];
  /** What delivers a signal to each running program, by its pid. */
  readonly running: Map<number, (signal: NodeJS.Signals) => void>;
  readonly streams: { readonly stdin: Readable; readonly stdout: Writable; readonly stderr: Writable };
  /** An absolute path, from the working directory. */
  resolve(...paths: string[]): string;
  /** Gives what cancels it. */
  after(milliseconds: number, task: () => void): () => void;
}

/** The code with which changing to `path` fails, if it does. Without a disk, every directory exists. */
export function directoryError(fs: Disk | undefined, path: string): string | undefined {
  if (!fs) return undefined;
  try {
    const stats = fs.statSync(path) as ReturnType<Fs["statSync"]>;
    if (!stats) return "ENOENT";
    return !stats.isDirectory()
      ? "ENOTDIR"
      : (Number(stats.mode) & 0o100) === 0 && "mode" in stats
        ? "EACCES"
        : undefined;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    return code;
  }
}
