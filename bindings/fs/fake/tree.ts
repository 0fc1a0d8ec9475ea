import type { MakeDirectoryOptions, Mode, PathLike, RmOptions } from "node:fs";
import { encoded, toMode, toOptions, toPath, type Options } from "./arguments.js";
import { allows, childrenOf, isDots, pathAt, pathOf, READ, UMASK, WRITE, type Disk, type Link } from "./disk.js";
import { codeOf, failure, ignoring, type Fail } from "./errors.js";

/** memfs's `FsEventType.MOVE`, which tells watchers. */
const moved = 4;

const isWithin = (link: Link, ancestor: Link): boolean => `${link.getPath()}/`.startsWith(`${ancestor.getPath()}/`);

/** The calls that add, move and remove names, with Linux's errors in Linux's order. */
export class Tree {
  readonly #disk: Disk;
  #temporaries = 0;

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  #mkdir(path: string, mode: number, fail: Fail): void {
    this.#disk.core.mkdir(pathAt(this.#disk.vacancy(path, fail, true)), mode & ~UMASK);
  }

  /** Gives the first directory that it made. */
  #mkdirAll(path: string, mode: number, fail: Fail, hasParent = false): string | undefined {
    try {
      this.#mkdir(path, mode, fail);
      return path;
    } catch (error) {
      const parent = path.slice(0, Math.max(0, path.lastIndexOf("/")));
      if (codeOf(error) === "ENOENT" && parent !== "" && !hasParent) {
        const first = this.#mkdirAll(parent, mode, fail);
        const last = this.#mkdirAll(path, mode, fail, true);
        return first ?? last;
      }
      if (codeOf(error) !== "EEXIST" || !this.#disk.find(path, fail).node.isDirectory()) throw error;
      return undefined;
    }
  }

  #remove(link: Link): void {
    const { core } = this.#disk;
    if (!link.node.isDirectory()) return core.unlink(pathOf(link));
    core.rmdir(pathOf(link));
    link.node.nlink = 0;
  }

  #removeAll(path: string): void {
    const link = this.#disk.find(path, failure("lstat", path), false);
    if (!link.node.isDirectory()) return this.calls.unlinkSync(path);
    try {
      return this.calls.rmdirSync(path);
    } catch (error) {
      if (codeOf(error) !== "ENOTEMPTY") throw error;
    }
    if (!allows(link.node, READ)) failure("scandir", path)("EACCES");
    for (const { name } of childrenOf(link)) ignoring(["ENOENT"], () => this.#removeAll(`${path}/${name}`));
    ignoring(["ENOENT"], () => this.calls.rmdirSync(path));
  }

  readonly calls = {
    mkdirSync: (path: PathLike, options?: Mode | MakeDirectoryOptions | null): string | undefined => {
      const { mode, recursive } = typeof options === "object" ? (options ?? {}) : { mode: options, recursive: false };
      const fail = failure("mkdir", toPath(path));
      if (recursive) return this.#mkdirAll(toPath(path), toMode(mode, 0o777), fail);
      return void this.#mkdir(toPath(path), toMode(mode, 0o777), fail);
    },

    mkdtempSync: (prefix: string, options?: Options): string | Buffer => {
      // Counted, so that a test sees the same names in each run.
      const path = toPath(prefix) + (++this.#temporaries).toString(36).padStart(6, "0");
      const fail = failure("mkdtemp", `${toPath(prefix)}XXXXXX`);
      if (this.#disk.locate(path, fail).link) return this.calls.mkdtempSync(prefix, options);
      this.#mkdir(path, 0o700, fail);
      return encoded(path, toOptions(options).encoding);
    },

    symlinkSync: (target: PathLike, path: PathLike): void => {
      const fail = failure("symlink", toPath(target), toPath(path));
      if (toPath(target) === "") fail("ENOENT");
      this.#disk.core.symlink(toPath(target), pathAt(this.#disk.vacancy(toPath(path), fail))).node.chmod(0o777);
    },

    linkSync: (existing: PathLike, path: PathLike): void => {
      const fail = failure("link", toPath(existing), toPath(path));
      const link = this.#disk.find(toPath(existing), fail, false);
      const place = this.#disk.vacancy(toPath(path), fail);
      if (link.node.isDirectory()) fail("EPERM");
      this.#disk.core.link(pathOf(link), pathAt(place));
    },

    unlinkSync: (path: PathLike): void => {
      const fail: Fail = failure("unlink", toPath(path));
      const { parent, name, link, hasSlash } = this.#disk.locate(toPath(path), fail);
      if (name === "" || isDots(name)) fail("EISDIR");
      if (!link) fail("ENOENT");
      if (hasSlash) fail(link.node.isDirectory() ? "EISDIR" : "ENOTDIR");
      if (!allows(parent.node, WRITE)) fail("EACCES");
      if (link.node.isDirectory()) fail("EISDIR");
      this.#remove(link);
    },

    rmdirSync: (path: PathLike, options?: { recursive?: boolean }): void => {
      if (options?.recursive && this.#disk.find(toPath(path), failure("lstat", toPath(path)), false).node.isDirectory())
        return this.#removeAll(toPath(path));
      const fail: Fail = failure("rmdir", toPath(path));
      const { parent, name, link } = this.#disk.locate(toPath(path), fail);
      if (name === "" || isDots(name)) fail(name === "" ? "EBUSY" : name === "." ? "EINVAL" : "ENOTEMPTY");
      if (!link) fail("ENOENT");
      if (!allows(parent.node, WRITE)) fail("EACCES");
      if (!link.node.isDirectory()) fail("ENOTDIR");
      if (childrenOf(link).length > 0) fail("ENOTEMPTY");
      this.#remove(link);
    },

    rmSync: (given: PathLike, { force, recursive }: RmOptions = {}): void => {
      const path = toPath(given);
      const link = ignoring(force ? ["ENOENT"] : [], () => this.#disk.find(path, failure("lstat", path), false));
      if (link?.node.isDirectory() && !recursive) {
        const error = new Error(`Path is a directory: rm returned EISDIR (is a directory) ${path}`);
        throw Object.assign(error, { name: "SystemError", code: "ERR_FS_EISDIR", errno: 21, syscall: "rm", path });
      }
      if (link) this.#removeAll(path);
    },

    renameSync: (oldPath: PathLike, newPath: PathLike): void => {
      const fail: Fail = failure("rename", toPath(oldPath), toPath(newPath));
      const from = this.#disk.locate(toPath(oldPath), fail);
      const to = this.#disk.locate(toPath(newPath), fail);
      if ([from, to].some(({ name }) => name === "" || isDots(name))) fail("EBUSY");
      const link = from.link ?? fail("ENOENT");
      const isDirectory = link.node.isDirectory();
      if (!isDirectory && (from.hasSlash || to.hasSlash)) fail("ENOTDIR");
      if (isWithin(to.parent, link)) fail("EINVAL");
      if (to.link && isWithin(from.parent, to.link)) fail("ENOTEMPTY");
      if (to.link?.node === link.node) return;
      if (!allows(from.parent.node, WRITE) || !allows(to.parent.node, WRITE)) fail("EACCES");
      if (to.link && to.link.node.isDirectory() !== isDirectory) fail(isDirectory ? "ENOTDIR" : "EISDIR");
      if (isDirectory && from.parent !== to.parent && !allows(link.node, WRITE)) fail("EACCES");
      if (to.link && childrenOf(to.link).length > 0) fail("ENOTEMPTY");
      if (to.link) this.#remove(to.link);

      // memfs's own rename would move what a symbolic link points to.
      const oldSteps = link.steps;
      from.parent.deleteChild(link);
      link.name = to.name;
      to.parent.setChild(to.name, link);
      link.syncSteps();
      this.#disk.core.changes.emit({ type: moved, steps: link.steps, node: link.node, link, oldSteps });
    },
  };
}
