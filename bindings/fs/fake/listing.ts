import { constants, Dirent, type PathLike } from "node:fs";
import { posix } from "node:path";
import { encoded, toOptions, toPath, type Encoding, type Options } from "./arguments.js";
import { allows, childrenOf, READ, type Disk, type Link } from "./disk.js";
import { failure } from "./errors.js";

type ListOptions = Options<{ withFileTypes?: boolean; recursive?: boolean }>;
type Callback<V> = (error: unknown, value?: V) => void;

interface Entry {
  readonly link: Link;
  readonly parentPath: string;
  /** From the directory that was asked for. */
  readonly relativePath: string;
}

function direntOf({ link: { name, node }, parentPath }: Entry, encoding: Encoding): Dirent {
  const types = constants as unknown as Record<string, number>;
  const type = types[node.isDirectory() ? "UV_DIRENT_DIR" : node.isSymlink() ? "UV_DIRENT_LINK" : "UV_DIRENT_FILE"];
  return Reflect.construct(Dirent, [encoded(name, encoding), type, parentPath]) as Dirent;
}

function list(disk: Disk, syscall: string, path: string, recursive = false): Entry[] {
  const read = (parentPath: string, prefix: string): Entry[] => {
    const fail = failure(syscall, parentPath);
    const directory = disk.find(parentPath, fail);
    if (!directory.node.isDirectory()) fail("ENOTDIR");
    if (!allows(directory.node, READ)) fail("EACCES");
    return childrenOf(directory).map((link) => ({ link, parentPath, relativePath: prefix + link.name }));
  };
  const entries = read(path, "");
  for (const { link, parentPath, relativePath } of recursive ? entries : [])
    if (link.node.isDirectory()) entries.push(...read(posix.join(parentPath, link.name), `${relativePath}/`));
  return entries;
}

/** Settles a promise with the result of `work`, or gives it to `callback` if there is one. */
function deferred<V>(work: () => V, callback: Callback<V> | undefined): Promise<V> | undefined {
  if (!callback) return Promise.resolve().then(work);
  return void Promise.resolve()
    .then(work)
    .then((value) => callback(null, value), callback);
}

/** Node's `Dir`. That of memfs waits on `process.nextTick`, which test runners fake. */
class Dir {
  #entries: Dirent[] | undefined;

  constructor(
    readonly path: string,
    entries: Dirent[],
  ) {
    this.#entries = entries.reverse();
  }

  #remaining(): Dirent[] {
    if (this.#entries) return this.#entries;
    throw Object.assign(new Error("Directory handle was closed"), { code: "ERR_DIR_CLOSED" });
  }

  readSync(): Dirent | null {
    return this.#remaining().pop() ?? null;
  }

  closeSync(): void {
    this.#remaining();
    this.#entries = undefined;
  }

  read(callback?: Callback<Dirent | null>): Promise<Dirent | null> | undefined {
    return deferred(() => this.readSync(), callback);
  }

  close(callback?: Callback<void>): Promise<void> | undefined {
    return deferred(() => this.closeSync(), callback);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Dirent> {
    try {
      for (let entry; (entry = await this.read());) yield entry;
    } finally {
      await this.close();
    }
  }

  [Symbol.dispose](): void {
    this.#entries = undefined;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#entries = undefined;
  }
}

/** The calls that read directories. */
export class Listing {
  readonly #disk: Disk;

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  readonly calls = {
    readdirSync: (path: PathLike, options?: ListOptions): unknown[] => {
      const { encoding, withFileTypes, recursive } = toOptions(options);
      return list(this.#disk, "scandir", toPath(path), recursive).map((entry) =>
        withFileTypes ? direntOf(entry, encoding) : encoded(entry.relativePath, encoding),
      );
    },
    opendirSync: (path: PathLike, options?: ListOptions): object => {
      const { encoding, recursive } = toOptions(options);
      const entries = list(this.#disk, "opendir", toPath(path), recursive);
      return new Dir(
        toPath(path),
        entries.map((entry) => direntOf(entry, encoding)),
      );
    },
  };
}
