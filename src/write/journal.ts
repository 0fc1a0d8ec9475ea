// A job's plan is on disk before its first change, so that the next run can undo what a killed one left.
import { createHash } from "node:crypto";
import type * as fs from "node:fs";
import { join, resolve } from "node:path";

/** node:fs, or a stand-in that lets a test stop a job at any step. */
export type Disk = typeof fs;

export interface Journal {
  readonly command: string;
  readonly id: string;
  readonly pid: number;
  /** Paths are relative to the journal's folder, which may be moved before the next run. */
  readonly files: readonly { readonly path: string; readonly isNew: boolean; readonly hash: string | null }[];
  /** Those that the job makes, outer ones first. */
  readonly folders: readonly string[];
}

export const hashOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("hex");

/** Renaming the journal from "writing" to "written" is the step that makes a job count. */
export const journalPath = (home: string, id: string, stage: "writing" | "written"): string =>
  join(home, `.policybind-${id}.${stage}`);

export const journalName = /^\.policybind-([0-9a-f]{8})\.(writing|written)$/;

/** Where a file's new text waits, and where its old one is kept. */
export const besides = (path: string, id: string): { draft: string; original: string } => ({
  draft: `${path}.policybind-${id}.new`,
  original: `${path}.policybind-${id}.old`,
});

/** Puts back what the job changed, however far it came. Gives the files that it left because they were edited since. */
export function undo(disk: Disk, home: string, { id, files, folders }: Journal): string[] {
  const edited: string[] = [];
  const hashAt = (path: string): string | null => (disk.existsSync(path) ? hashOf(disk.readFileSync(path)) : null);
  for (const file of files.toReversed()) {
    const path = resolve(home, file.path);
    const { draft, original } = besides(path, id);
    if (disk.existsSync(draft)) {
      // The draft goes last: while it is there, the original may be half a copy.
      disk.rmSync(original, { force: true });
      disk.rmSync(draft);
    } else if (file.isNew ? disk.existsSync(path) : disk.existsSync(original)) {
      const now = hashAt(path);
      if (!file.isNew && now === hashAt(original)) disk.rmSync(original);
      else if (now !== file.hash) edited.push(path);
      else if (file.isNew) disk.rmSync(path);
      else disk.renameSync(original, path);
    }
  }
  removeEmpty(disk, folders.map((folder) => resolve(home, folder)).toReversed());
  disk.rmSync(journalPath(home, id, "writing"), { force: true });
  return edited;
}

export function tidyUp(disk: Disk, home: string, { id, files }: Journal): void {
  for (const { path, isNew } of files) {
    if (!isNew) disk.rmSync(besides(resolve(home, path), id).original, { force: true });
  }
  disk.rmSync(journalPath(home, id, "written"));
}

export function removeEmpty(disk: Disk, folders: readonly string[]): void {
  for (const folder of folders) {
    if (disk.existsSync(folder) && disk.readdirSync(folder).length === 0) disk.rmdirSync(folder);
  }
}
