import type * as fs from "node:fs";
import { serves } from "../../../src/runtime/serves.js";
import { outOfRange } from "../../support/errors.js";
import { enlist } from "../../support/turns.js";
import type { Fs } from "../policy.js";
import { Disk } from "./disk/disk.js";
import { pathOf } from "./disk/inode.js";
import { populate, snapshotOf, type Files } from "./files.js";
import { Machine, type Host, type Timers } from "./machine.js";
import { addMembers } from "./surface.js";

export type { Files } from "./files.js";

export interface FakeFsOptions {
  /** How many bytes the files can hold in all. By default there is no limit. */
  size?: number;
  /** Where relative paths start, by default "/". Give a fake process's `cwd` to follow its `chdir`. */
  cwd?: string | (() => string);
  /** What gives files their times, and runs `watchFile`. By default it is the global `Date` and timers. */
  clock?: { now(): number } & Partial<Timers>;
}

/** An `Fs` in memory that behaves as Linux does. */
export interface FakeFs extends Fs {
  watchFile: typeof fs.watchFile;
  unwatchFile: typeof fs.unwatchFile;
  readonly promises: Required<Fs["promises"]>;
  /** Gives "/tmp", which exists from then on. In a sealed test, it answers `os.tmpdir()`. */
  tmpdir: () => string;
  /** The text of every file by its path, with `null` for an empty directory and "-> target" for a symbolic link. */
  snapshot: () => Record<string, string | null>;
  /** The descriptors that are open, with the path of each. */
  openDescriptors: () => { fd: number; path: string }[];
  /** Changes how many bytes the disk holds. Files that no longer fit stay. */
  resizeDisk: (size: number) => void;
}

/** Puts the members of a fake disk on `target`. There are a hundred, which take longer to copy than to make. */
export function addFs<O extends object>(
  target: O,
  files: Files = {},
  { size = Infinity, cwd = "/", clock }: FakeFsOptions = {},
  host?: Host,
): O & FakeFs {
  const disk = new Disk(clock ? () => clock.now() : () => Date.now());
  const timers = (clock?.setTimeout ? clock : globalThis) as Timers;
  const machine = new Machine(disk, typeof cwd === "string" ? () => cwd : cwd, timers, host);
  const resizeDisk = (bytes: number): void => {
    if (!(bytes === Infinity || (Number.isInteger(bytes) && bytes >= 0)))
      throw outOfRange("size", "an integer >= 0", bytes);
    disk.size = bytes;
  };

  // A function is asked only if need be: it may belong to a fake process that is made after this, from this.
  const needsCwd =
    typeof cwd === "string" || !Object.keys(files).every((path) => /^\//.test(machine.paths.plain(path)));
  populate(machine, needsCwd ? machine.resolve(".") : "/", files);
  resizeDisk(size);
  if (disk.used > size) throw outOfRange("size", `at least the ${disk.used} bytes of the files`, size);
  enlist(disk);

  const controls = {
    tmpdir(): string {
      if (!machine.standard.has("/tmp")) machine.standard.set("/tmp", {});
      return "/tmp";
    },
    snapshot: () => snapshotOf(machine),
    openDescriptors: () => [...disk.descriptors].map(([fd, { link }]) => ({ fd, path: pathOf(link) })),
    resizeDisk,
  };
  addMembers(target, machine);
  return serves("Fs", Object.assign(target, controls)) as O & FakeFs;
}

/**
 * A file system of the test's own, which never touches the disk.
 *
 * @example
 * const fs = fakeFs({ "/etc/app.json": "{}" }, { size: 1024 });
 * saveReport<typeof fs>("/report.txt");
 * assert.equal(fs.snapshot()["/report.txt"], "done");
 */
export function fakeFs(files?: Files, options?: FakeFsOptions): FakeFs {
  return addFs({}, files, options);
}
