import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname } from "node:path";
import type { Diagnostic } from "../source/diagnostic.js";
import { problem } from "./problems.js";

export interface Change {
  readonly path: string;
  /** Nothing for a new file. */
  readonly before: Buffer | undefined;
  readonly after: Buffer;
}

/** The calls that change the disk, so that a test can make any one of them fail. */
export type Disk = Pick<typeof fs, "chmodSync" | "mkdirSync" | "renameSync" | "writeFileSync">;

/**
 * Changes all the files or none. Every new text is first written beside its file, which is where a full disk or a
 * missing permission shows. Then each is renamed into place, and the old file kept until the last has succeeded.
 */
export function writeChanges(changes: readonly Change[], disk: Disk = fs): Diagnostic[] {
  const suffix = `.policybind-${randomUUID().slice(0, 8)}`;
  const undo: (() => void)[] = [];
  let current = "";
  try {
    for (const { path, before, after } of changes) {
      current = path;
      const isAsRead = before ? fs.readFileSync(path).equals(before) : !fs.existsSync(path);
      if (!isAsRead) throw new Error("it has changed since it was read");
      if (before) fs.accessSync(path, fs.constants.W_OK);
      const folder = disk.mkdirSync(dirname(path), { recursive: true });
      if (folder !== undefined) undo.push(() => fs.rmSync(folder, { recursive: true }));
      undo.push(() => fs.rmSync(`${path}${suffix}.new`, { force: true }));
      disk.writeFileSync(`${path}${suffix}.new`, after, { flag: "wx" });
      if (before) disk.chmodSync(`${path}${suffix}.new`, fs.statSync(path).mode & 0o7777);
    }
    for (const { path, before } of changes) {
      current = path;
      if (before) {
        disk.renameSync(path, `${path}${suffix}.old`);
        undo.push(() => fs.renameSync(`${path}${suffix}.old`, path));
      }
      disk.renameSync(`${path}${suffix}.new`, path);
      if (!before) undo.push(() => fs.rmSync(path));
    }
  } catch (error) {
    const failures = undo.toReversed().filter((step) => !succeeds(step));
    const outcome =
      failures.length === 0 ? "No file was changed." : `Some originals are left as *${suffix}.old: rename them back.`;
    return [problem("writeFailed", current, { reason: (error as Error).message, outcome })];
  }
  for (const { path, before } of changes) if (before) succeeds(() => fs.rmSync(`${path}${suffix}.old`));
  return [];
}

function succeeds(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
