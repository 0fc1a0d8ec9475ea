// The one way in which `init`, `migrate` and `build` write: all the files or none.
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { besides, hashOf, journalPath, removeEmpty, tidyUp, undo, type Disk, type Journal } from "./journal.js";
import { holdingSignals } from "./signals.js";

export interface Change {
  readonly path: string;
  /** What the file must still hold. `undefined` says that there is no file, and "anything" asks nothing. */
  readonly before: Uint8Array | undefined | "anything";
  /** `undefined` removes the file. */
  readonly after: Uint8Array | undefined;
  /** For the file's permissions, before the umask. Without it, a file that exists keeps its own. */
  readonly mode?: number;
}

export interface Job {
  readonly command: "init" | "migrate" | "build";
  /** The folder for the journal, in which the next run looks. */
  readonly home: string;
  readonly disk?: Disk;
}

export interface Failure {
  readonly path: string;
  readonly error: Error;
  /** If not, the journal stays, and the next run tries again. */
  readonly isUndone: boolean;
}

/** A link stays a link: the file that it names is the one written, even if that is still to be made. */
function targetOf(disk: Disk, path: string): string {
  if (disk.existsSync(path)) return disk.realpathSync(path);
  const isLink = disk.existsSync(dirname(path)) && disk.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? resolve(dirname(path), disk.readlinkSync(path)) : resolve(path);
}

const missingFolders = (disk: Disk, folder: string): string[] =>
  disk.existsSync(folder) || dirname(folder) === folder ? [] : [...missingFolders(disk, dirname(folder)), folder];

function succeeds(step: () => unknown): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

/** Writes the new text beside the file, which is where a full disk or a missing permission shows. */
function prepare(disk: Disk, { path, before, after, mode }: Change, id: string, flush: boolean): void {
  const { draft, original } = besides(path, id);
  const exists = disk.existsSync(path);
  const isAsRead = before === "anything" || (before ? exists && disk.readFileSync(path).equals(before) : !exists);
  if (!isAsRead) throw new Error("it has changed since it was read");
  if (exists && before !== "anything") disk.accessSync(path, fs.constants.W_OK);
  disk.writeFileSync(draft, after ?? "", { flag: "wx", mode, flush });
  if (!exists) return;
  if (mode === undefined) {
    const stats = disk.statSync(path);
    // Only root can give a file away, and only root needs to.
    succeeds(() => disk.chownSync(draft, stats.uid, stats.gid));
    disk.chmodSync(draft, stats.mode & 0o7777);
  }
  if (!succeeds(() => disk.linkSync(path, original))) disk.copyFileSync(path, original);
}

/** Changes every file or none. No file is ever missing under its name, or half written. */
export function writeFiles(changes: readonly Change[], { command, home, disk = fs }: Job): Failure | undefined {
  if (changes.length === 0) return undefined;
  const id = randomBytes(4).toString("hex");
  // Output can be made again after a power cut, and sources cannot.
  const flush = command !== "build";
  const homeFolders = missingFolders(disk, resolve(home));
  let current = changes[0]!.path;
  let journal: Journal | undefined;

  return holdingSignals(() => {
    try {
      const targets = changes.map((change) => ({ ...change, path: targetOf(disk, (current = change.path)) }));
      disk.mkdirSync(home, { recursive: true });
      home = disk.realpathSync(home);
      const folders = [...new Set(targets.flatMap(({ path }) => missingFolders(disk, dirname(path))))];
      const files = targets.map(({ path, after }) => ({
        path: relative(home, path),
        isNew: !disk.existsSync(path),
        hash: after ? hashOf(after) : null,
      }));
      journal = { command, id, pid: process.pid, files, folders: folders.map((folder) => relative(home, folder)) };
      disk.writeFileSync(journalPath(home, id, "writing"), JSON.stringify(journal), { flag: "wx", flush });

      for (const folder of folders) disk.mkdirSync((current = folder), { recursive: true });
      for (const change of targets) {
        current = change.path;
        prepare(disk, change, id, flush);
      }
      for (const { path, after } of targets) {
        const { draft } = besides((current = path), id);
        if (after) disk.renameSync(draft, path);
        else for (const file of [draft, path]) disk.rmSync(file, { force: true });
      }
      disk.renameSync(journalPath(home, id, "writing"), journalPath(home, id, "written"));
    } catch (error) {
      const isUndone = succeeds(() => journal && undo(disk, home, journal));
      succeeds(() => removeEmpty(disk, homeFolders.toReversed()));
      return { path: current, error: error as Error, isUndone };
    }
    // The job is done. What cannot be removed now, the next run removes.
    succeeds(() => tidyUp(disk, home, journal!));
    return undefined;
  });
}
