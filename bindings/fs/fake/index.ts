import type { PathLike } from "node:fs";
import { posix } from "node:path";
import { outOfRange } from "../../support/errors.js";
import type { Fs } from "../policy.js";
import { toPath } from "./arguments.js";
import { callbackCalls, type Call, type Calls } from "./callbacks.js";
import { copier } from "./copy.js";
import { Descriptors } from "./descriptors.js";
import { childrenOf, Disk, pathOf, type Link } from "./disk.js";
import { failure } from "./errors.js";
import { Listing } from "./listing.js";
import { Metadata } from "./metadata.js";
import { promiseCalls } from "./promises.js";
import { streamCalls } from "./streams.js";
import { Tree } from "./tree.js";

/** Contents by path. `null` is an empty directory, and an object is a directory with those files in it. */
export interface Files {
  readonly [path: string]: string | Uint8Array | null | Files;
}

export interface FakeFsOptions {
  /** How many bytes the files can hold in all. By default there is no limit. */
  size?: number;
  /** Where relative paths start, by default "/". Give a fake process's `cwd` to follow its `chdir`. */
  cwd?: string | (() => string);
}

/** An `Fs` in memory that behaves as Linux does. */
export interface FakeFs extends Fs {
  /** The text of every file by its path, with `null` for an empty directory and "-> target" for a symbolic link. */
  snapshot: () => Record<string, string | null>;
  /** The descriptors that are open, with the path of each. */
  openDescriptors: () => { fd: number; path: string }[];
  /** Changes how many bytes the disk holds. Files that no longer fit stay. */
  resizeDisk: (size: number) => void;
}

function populate(fs: Pick<Fs, "mkdirSync" | "writeFileSync">, folder: string, files: Files): void {
  for (const [name, contents] of Object.entries(files)) {
    const path = posix.resolve(folder, name);
    const isFile = typeof contents === "string" || ArrayBuffer.isView(contents);
    fs.mkdirSync(isFile ? posix.dirname(path) : path, { recursive: true });
    if (isFile) fs.writeFileSync(path, contents as string | Uint8Array);
    else populate(fs, path, contents ?? {});
  }
}

function contentsOf(link: Link): [string, string | null][] {
  const { node } = link;
  if (!node.isDirectory()) return [[pathOf(link), node.isSymlink() ? `-> ${node.symlink}` : node.getString()]];
  const children = childrenOf(link);
  return children.length > 0 ? children.flatMap(contentsOf) : [[pathOf(link), null]];
}

/**
 * A file system of the test's own, which never touches the disk.
 *
 * @example
 * const fs = fakeFs({ "/etc/app.json": "{}" }, { size: 1024 });
 * saveReport<typeof fs>("/report.txt");
 * assert.equal(fs.snapshot()["/report.txt"], "done");
 */
export function fakeFs(files: Files = {}, { size = Infinity, cwd = "/" }: FakeFsOptions = {}): FakeFs {
  const disk = new Disk(() => posix.resolve("/", typeof cwd === "string" ? cwd : cwd()));
  const parts = [Descriptors, Metadata, Tree, Listing].map((Part) => new Part(disk).calls);
  // Node's overloads choose a result type from the options, which one implementation cannot state.
  const sync = Object.assign({}, ...parts) as Fs & Calls;
  const { cp, cpSync } = copier(sync, disk.cwd);
  const callbacks = callbackCalls(sync, cp as Call);
  const streams = streamCalls(callbacks);

  const resizeDisk = (bytes: number): void => {
    if (!(bytes === Infinity || (Number.isInteger(bytes) && bytes >= 0)))
      throw outOfRange("size", "an integer >= 0", bytes);
    disk.size = bytes;
  };
  // A function is asked only if need be: it may belong to a fake process that is made after this, from this.
  const needsCwd = typeof cwd === "string" || !Object.keys(files).every((path) => posix.isAbsolute(path));
  populate(sync, needsCwd ? disk.cwd() : "/", { ".": files });
  resizeDisk(size);
  if (disk.used > size) throw outOfRange("size", `at least the ${disk.used} bytes of the files`, size);

  const watch = (path: PathLike, ...rest: []): unknown =>
    disk.volume.watch(pathOf(disk.find(toPath(path), failure("watch", toPath(path)))), ...rest);

  return {
    ...sync,
    ...callbacks,
    ...streams,
    cpSync,
    watch: watch as Fs["watch"],
    promises: promiseCalls(sync, cp as Call, streams) as unknown as Fs["promises"],
    snapshot: () => Object.fromEntries(childrenOf(disk.core.root).flatMap(contentsOf)),
    openDescriptors: () => Object.values(disk.core.fds).map(({ fd, link }) => ({ fd, path: pathOf(link) })),
    resizeDisk,
  };
}
