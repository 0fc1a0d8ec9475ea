import { Stats, type Mode, type PathLike, type TimeLike } from "node:fs";
import { posix } from "node:path";
import { encoded, toMode, toOptions, toPath, type Options } from "./arguments.js";
import { allows, pathOf, type Disk, type Inode, type Link } from "./disk.js";
import { failure, ignoring } from "./errors.js";

type StatOptions = { bigint?: boolean; throwIfNoEntry?: boolean };

/** What `statfs` reports for a disk that was given no size. */
const roomySize = 2 ** 40;

/** Kept apart from memfs, which would deny the caller a file that it has given away. */
const owners = new WeakMap<Inode, { uid: number; gid: number }>();

function setOwner(node: Inode, uid: number, gid: number): void {
  const owner = owners.get(node) ?? node;
  owners.set(node, { uid: uid < 0 ? owner.uid : uid, gid: gid < 0 ? owner.gid : gid });
}

function statsOf(node: Inode, bigint = false): Stats {
  const size = node.isSymlink() ? Buffer.byteLength(node.symlink) : node.isDirectory() ? 4096 : node.getSize();
  const { mode, nlink, ino } = node;
  const { uid, gid } = owners.get(node) ?? node;
  const numbers = {
    dev: 1,
    mode,
    nlink,
    uid,
    gid,
    rdev: 0,
    blksize: 4096,
    ino,
    size,
    blocks: Math.ceil(size / 4096) * 8,
  };
  const fields: [string, unknown][] = Object.entries(numbers).map(([name, value]) => [
    name,
    bigint ? BigInt(value) : value,
  ]);
  for (const [name, time] of Object.entries({
    atime: node.atime,
    mtime: node.mtime,
    ctime: node.ctime,
    birthtime: node.btime,
  })) {
    fields.push([`${name}Ms`, bigint ? BigInt(+time) : +time], [name, new Date(time)]);
    if (bigint) fields.push([`${name}Ns`, BigInt(+time) * 1_000_000n]);
  }
  const properties = fields.map(([name, value]) => [
    name,
    { value, enumerable: true, writable: true, configurable: true },
  ]);
  const stats = Object.create(Stats.prototype, Object.fromEntries(properties)) as Stats;
  // `isFile` and the rest ask this, and Node's own cannot take a bigint.
  return Object.defineProperty(stats, "_checkModeProperty", { value: (type: number) => (mode & 0o170000) === type });
}

/** The calls that read or change what is known about a file. */
export class Metadata {
  readonly #disk: Disk;

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  #find(syscall: string, path: PathLike, follow = true): Link {
    return this.#disk.find(toPath(path), failure(syscall, toPath(path)), follow);
  }

  #stat(syscall: string, path: PathLike, { bigint, throwIfNoEntry }: StatOptions = {}): Stats | undefined {
    const stat = (): Stats => statsOf(this.#find(syscall, path, syscall === "stat").node, bigint);
    return throwIfNoEntry === false ? ignoring(["ENOENT", "ENOTDIR"], stat) : stat();
  }

  /** memfs counts a change of mode as a change of contents. */
  #keepingTime(node: Inode, change: () => void): void {
    const { mtime } = node;
    change();
    node.mtime = mtime;
  }

  #chown(syscall: string, path: PathLike, uid: number, gid: number): void {
    setOwner(this.#find(syscall, path, syscall === "chown").node, uid, gid);
  }

  /** Node's JavaScript version, which shortens the path as text and then looks at each name in turn. */
  #realpath(path: string): string {
    let done = "/";
    const names = posix.resolve(this.#disk.cwd(), path).split("/").filter(Boolean);
    for (const [index, name] of names.entries()) {
      const next = posix.join(done, name);
      const { node } = this.#find("lstat", next, false);
      if (node.isSymlink()) {
        this.#find("stat", next);
        return this.#realpath(posix.resolve(done, node.symlink, ...names.slice(index + 1)));
      }
      done = next;
    }
    return done;
  }

  readonly calls = {
    statSync: (path: PathLike, options?: StatOptions): Stats | undefined => this.#stat("stat", path, options),
    lstatSync: (path: PathLike, options?: StatOptions): Stats | undefined => this.#stat("lstat", path, options),
    fstatSync: (fd: number, options?: StatOptions): Stats =>
      statsOf(this.#disk.file(fd, failure("fstat")).node, options?.bigint),
    accessSync: (path: PathLike, mode?: number): void => {
      if (!allows(this.#find("access", path).node, mode ?? 0)) failure("access", toPath(path))("EACCES");
    },
    existsSync: (path: PathLike): boolean => {
      try {
        return Boolean(this.#find("access", path));
      } catch {
        return false;
      }
    },
    statfsSync: (path: PathLike, options?: StatOptions): object => {
      this.#find("statfs", path);
      const { size, used, core } = this.#disk;
      const blocks = size === Infinity ? roomySize : size;
      const free = Math.max(0, blocks - used);
      const ffree = 2 ** 24 - Object.keys(core.inodes).length;
      // Blocks of one byte keep `bavail * bsize` exact. The type is that of tmpfs.
      const numbers = { type: 0x01021994, bsize: 1, blocks, bfree: free, bavail: free, files: 2 ** 24, ffree };
      return options?.bigint
        ? Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, BigInt(value)]))
        : numbers;
    },
    readlinkSync: (path: PathLike, options?: Options): string | Buffer => {
      const { node } = this.#find("readlink", path, false);
      if (!node.isSymlink()) failure("readlink", toPath(path))("EINVAL");
      return encoded(node.symlink, toOptions(options).encoding);
    },
    realpathSync: Object.assign(
      (path: PathLike, options?: Options): string | Buffer =>
        encoded(this.#realpath(toPath(path)), toOptions(options).encoding),
      {
        native: (path: PathLike, options?: Options): string | Buffer =>
          encoded(pathOf(this.#find("realpath", path)), toOptions(options).encoding),
      },
    ),

    chmodSync: (path: PathLike, mode: Mode): void => {
      const link = this.#find("chmod", path);
      this.#keepingTime(link.node, () => this.#disk.core.chmod(pathOf(link), toMode(mode)));
    },
    fchmodSync: (fd: number, mode: Mode): void =>
      this.#keepingTime(this.#disk.file(fd, failure("fchmod")).node, () => this.#disk.core.fchmod(fd, toMode(mode))),
    chownSync: (path: PathLike, uid: number, gid: number): void => this.#chown("chown", path, uid, gid),
    lchownSync: (path: PathLike, uid: number, gid: number): void => this.#chown("lchown", path, uid, gid),
    fchownSync: (fd: number, uid: number, gid: number): void =>
      setOwner(this.#disk.file(fd, failure("fchown")).node, uid, gid),
    utimesSync: (path: PathLike, atime: TimeLike, mtime: TimeLike): void =>
      this.#disk.volume.utimesSync(pathOf(this.#find("utime", path)), atime, mtime),
    lutimesSync: (path: PathLike, atime: TimeLike, mtime: TimeLike): void =>
      this.#disk.volume.lutimesSync(pathOf(this.#find("lutime", path, false)), atime, mtime),
    futimesSync: (fd: number, atime: TimeLike, mtime: TimeLike): void =>
      this.#disk.volume.futimesSync(fd, atime, mtime),
  };
}
