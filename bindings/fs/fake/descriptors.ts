import { constants, type Mode, type OpenMode, type PathLike } from "node:fs";
import { invalidType } from "../../support/errors.js";
import { toBytes, toFlags, toMode, toOptions, toPath, type Options } from "./arguments.js";
import { allows, pathAt, pathOf, READ, UMASK, WRITE, type Disk, type OpenFile } from "./disk.js";
import { failure, type Fail } from "./errors.js";

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_DIRECTORY, O_NOFOLLOW } = constants;

type FileOptions = Options<{ flag?: OpenMode; mode?: Mode }>;
type Forwarded = (fd: number, ...rest: unknown[]) => number;

const accessOf = (flags: number): number => flags & (O_WRONLY | O_RDWR);

/** memfs numbers its flags as Linux does, whatever the platform. */
const memfsFlags = { create: 0o100, truncate: 0o1000, append: 0o2000 };
const forMemfs = (flags: number): number =>
  accessOf(flags) | (flags & O_APPEND && memfsFlags.append) | (flags & O_TRUNC && memfsFlags.truncate);

/** Opening, reading and writing. memfs checks neither how a descriptor was opened nor whether there is room. */
export class Descriptors {
  readonly #disk: Disk;

  constructor(disk: Disk) {
    this.#disk = disk;
    // Every write of memfs comes through here, once its many forms of arguments are sorted out.
    const { core } = disk;
    const write = core.write.bind(core);
    core.write = (fd, buffer, offset = 0, length = buffer.length - offset, position) => {
      const fail = failure("write");
      const file = disk.file(fd, fail);
      if (accessOf(file.flags) === O_RDONLY) fail("EBADF");
      const size = file.getSize();
      const isPlaced = typeof position === "number" && position >= 0;
      const before = file.position;
      const room = size + disk.free - (file.flags & memfsFlags.append ? size : isPlaced ? position : before);
      if (length > 0 && room <= 0) fail("ENOSPC");
      const written = write(fd, buffer, offset, Math.max(0, Math.min(length, room)), position);
      // Given a position, a descriptor that appends still appends, but stays where it was.
      if (isPlaced || length === 0) file.position = before;
      return written;
    };
  }

  open(path: string, flags: number, mode: number, fail: Fail): number {
    const disk = this.#disk;
    const creates = (flags & O_CREAT) !== 0;
    const isExclusive = creates && (flags & O_EXCL) !== 0;
    const place = disk.locate(path, fail, ({ hasSlash, name }) =>
      hasSlash && creates && !/^\.\.?$/.test(name) ? fail("EISDIR") : hasSlash || !(isExclusive || flags & O_NOFOLLOW),
    );
    if (!place.link) {
      if (!creates) fail("ENOENT");
      if (!allows(place.parent.node, WRITE)) fail("EACCES");
      // The mode of a new file does not limit the descriptor that made it.
      const fd = disk.core.open(pathAt(place), forMemfs(flags) | memfsFlags.create, 0o600);
      disk.file(fd, fail).node.chmod(mode & ~UMASK);
      return fd;
    }
    const { node } = place.link;
    const writes = accessOf(flags) !== O_RDONLY || (flags & O_TRUNC) !== 0;
    if (isExclusive) fail("EEXIST");
    if (node.isDirectory() && (creates || writes)) fail("EISDIR");
    if (!node.isDirectory() && (place.hasSlash || flags & O_DIRECTORY)) fail("ENOTDIR");
    if (node.isSymlink()) fail("ELOOP");
    if (!allows(node, (writes ? WRITE : 0) | (accessOf(flags) === O_WRONLY ? 0 : READ))) fail("EACCES");
    return disk.core.openLink(place.link, forMemfs(flags), false, pathOf(place.link)).fd;
  }

  #readable(fd: number): OpenFile {
    const fail = failure("read");
    const file = this.#disk.file(fd, fail);
    if (accessOf(file.flags) === O_WRONLY) fail("EBADF");
    return file.node.isDirectory() ? fail("EISDIR") : file;
  }

  /** Runs `use` on a descriptor that it is given, or that it opens and closes. */
  #using<V>(file: PathLike | number, flags: OpenMode, mode: Mode | undefined, use: (fd: number) => V): V {
    if (typeof file === "number") return use(file);
    const fd = this.calls.openSync(file, flags, mode);
    try {
      return use(fd);
    } finally {
      this.calls.closeSync(fd);
    }
  }

  #writeAll(fd: number, bytes: Buffer): void {
    for (let done = 0; done < bytes.length;) done += this.#disk.core.write(fd, bytes, done, bytes.length - done, null);
  }

  #writeFile(file: PathLike | number, data: unknown, options: FileOptions, usualFlag: string): void {
    const { flag, mode, encoding } = toOptions(options);
    const bytes = toBytes(data, encoding);
    this.#using(file, flag || usualFlag, mode, (fd) => this.#writeAll(fd, bytes));
  }

  readonly calls = {
    openSync: (path: PathLike, flags?: OpenMode, mode?: Mode | null): number =>
      this.open(toPath(path), toFlags(flags), toMode(mode, 0o666), failure("open", toPath(path))),
    closeSync: (fd: number): void => this.#disk.volume.closeSync(fd),
    fsyncSync: (fd: number): void => this.#disk.volume.fsyncSync(fd),
    fdatasyncSync: (fd: number): void => this.#disk.volume.fdatasyncSync(fd),
    writeSync: (fd: number, ...rest: unknown[]): number => (this.#disk.volume.writeSync as Forwarded)(fd, ...rest),
    writevSync: (fd: number, ...rest: unknown[]): number => (this.#disk.volume.writevSync as Forwarded)(fd, ...rest),
    readSync: (fd: number, ...rest: unknown[]): number => {
      this.#readable(fd);
      return (this.#disk.volume.readSync as Forwarded)(fd, ...rest);
    },
    readvSync: (fd: number, ...rest: unknown[]): number => {
      this.#readable(fd);
      return (this.#disk.volume.readvSync as Forwarded)(fd, ...rest);
    },

    ftruncateSync: (fd: number, length: number | null = 0): void => {
      if (!Number.isInteger(length ?? 0)) throw invalidType("len", "an integer", length);
      const fail = failure("ftruncate");
      const file = this.#disk.file(fd, fail);
      if (accessOf(file.flags) === O_RDONLY) fail("EINVAL");
      if ((length ?? 0) - file.getSize() > this.#disk.free) fail("ENOSPC");
      this.#disk.core.ftruncate(fd, length ?? 0);
    },
    truncateSync: (path: PathLike, length?: number | null): void =>
      this.#using(path, "r+", undefined, (fd) => this.calls.ftruncateSync(fd, length)),

    readFileSync: (file: PathLike | number, options?: FileOptions): string | Buffer => {
      const { flag, encoding } = toOptions(options);
      const bytes = this.#using(file, flag || "r", undefined, (fd) => {
        this.#disk.file(fd, failure("fstat"));
        const open = this.#readable(fd);
        const rest = open.getBuffer().subarray(open.position);
        open.position += rest.length;
        return rest;
      });
      return encoding && encoding !== "buffer" ? bytes.toString(encoding) : bytes;
    },
    writeFileSync: (file: PathLike | number, data: unknown, options?: FileOptions): void =>
      this.#writeFile(file, data, options, "w"),
    appendFileSync: (file: PathLike | number, data: unknown, options?: FileOptions): void =>
      this.#writeFile(file, data, options, "a"),

    copyFileSync: (source: PathLike, destination: PathLike, mode = 0): void => {
      const disk = this.#disk;
      const fail = failure("copyfile", toPath(source), toPath(destination));
      const { node } = disk.find(toPath(source), fail);
      if (!allows(node, READ)) fail("EACCES");
      const exclusive = mode & constants.COPYFILE_EXCL && O_EXCL;
      const fd = this.open(toPath(destination), O_WRONLY | O_CREAT | exclusive, node.perm, fail);
      const copy = disk.file(fd, fail);
      try {
        if (copy.node === node) return;
        copy.truncate(0);
        copy.chmod(node.perm);
        if (!node.isDirectory() && node.getSize() <= disk.free) return this.#writeAll(fd, node.getBuffer());
      } finally {
        disk.core.close(fd);
      }
      // libuv removes a copy that it could not finish.
      const place = disk.locate(toPath(destination), fail);
      if (allows(place.parent.node, WRITE)) disk.core.unlink(pathAt(place));
      fail(node.isDirectory() ? "EISDIR" : "ENOSPC");
    },
  };
}
