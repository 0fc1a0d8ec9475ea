// The calls that read directories.
import { constants, Dir as NodeDir, Dirent } from "node:fs";
import { invalidType } from "../../../support/errors.js";
import { encoded, toInteger, toOptions, toPath, type Encoding } from "../arguments.js";
import { childrenOf, READ, type Inode } from "../disk/inode.js";
import { begin, coded } from "../errors.js";
import type { Machine } from "../machine.js";
import { job, mapped, promiseOf, runLater, type Call, type Task } from "../tasks.js";

export interface Entry {
  readonly name: string;
  readonly node: Inode;
  readonly parentPath: string;
}

export function direntOf({ name, node, parentPath }: Entry, encoding?: Encoding): Dirent {
  const types = constants as unknown as Record<string, number>;
  const type = types[node.isDirectory ? "UV_DIRENT_DIR" : node.isSymlink ? "UV_DIRENT_LINK" : "UV_DIRENT_FILE"];
  return Reflect.construct(Dirent, [encoded(name, encoding), type, parentPath]) as Dirent;
}

export function scan(machine: Machine, syscall: string, path: string): Entry[] {
  const fail = begin(syscall, path);
  const directory = machine.find(path, fail);
  if (!directory.node.isDirectory) fail("ENOTDIR");
  if (!directory.node.allows(READ)) fail("EACCES");
  machine.disk.noteRead(directory.node);
  return childrenOf(directory).map(({ name, node }) => ({ name, node, parentPath: path }));
}

/** Each entry, with its path from `path`. */
function* list(
  machine: Machine,
  syscall: string,
  path: string,
  enters: (node: Inode, path: string) => unknown,
): Task<[Entry, string][]> {
  const { join, sep } = machine.paths.styleOf(path);
  const found: [Entry, string][] = [];
  const directories = [[path, ""] as const] as (readonly [string, string])[];
  for (const [directory, prefix] of directories) {
    for (const entry of yield* job(() => scan(machine, syscall, directory))) {
      const inner = join(directory, entry.name);
      found.push([entry, prefix + entry.name]);
      if (enters(entry.node, inner)) directories.push([inner, prefix + entry.name + sep]);
    }
  }
  return found;
}

const closedError = (): Error => coded("ERR_DIR_CLOSED", new Error("Directory handle was closed"));

class Dir {
  readonly #machine: Machine;
  #entries: Dirent[] | undefined;

  constructor(
    machine: Machine,
    readonly path: string,
    entries: Dirent[],
  ) {
    this.#machine = machine;
    this.#entries = entries.reverse();
  }

  #next(): Dirent | null {
    if (!this.#entries) throw closedError();
    return this.#entries.pop() ?? null;
  }

  #end(): void {
    if (!this.#entries) throw closedError();
    this.#entries = undefined;
  }

  /** `work` is done at once, since Node keeps the calls on one directory in order. */
  #answer<V>(work: () => V, callback: unknown): Promise<V> | void {
    const start = (): Task<V> => {
      try {
        const value = work();
        return job(() => value);
      } catch (error) {
        return job(() => {
          throw error;
        });
      }
    };
    if (callback === undefined) return promiseOf(this.#machine, start);
    if (typeof callback !== "function") throw invalidType("callback", "of type function", callback);
    runLater(this.#machine, start(), (value) => callback(null, value), callback as () => void);
  }

  readSync(): Dirent | null {
    return this.#next();
  }

  closeSync(): void {
    this.#end();
  }

  read(callback?: unknown): Promise<Dirent | null> | void {
    return this.#answer(() => this.#next(), callback);
  }

  close(callback?: unknown): Promise<void> | void {
    return this.#answer(() => this.#end(), callback);
  }

  async *entries(): AsyncGenerator<Dirent> {
    try {
      for (let entry; (entry = await this.read());) yield entry;
    } finally {
      await this.close();
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<Dirent> {
    return this.entries();
  }

  [Symbol.dispose](): void {
    if (this.#entries) this.closeSync();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#entries) await this.close();
  }
}
Object.setPrototypeOf(Dir.prototype, NodeDir.prototype);

export const listingCalls = {
  readdir({ machine }, given, options) {
    const [{ encoding, withFileTypes, recursive }, path] = [toOptions(options), toPath(given)];
    if (typeof (recursive ?? false) !== "boolean") throw invalidType("options.recursive", "of type boolean", recursive);
    // Node follows symbolic links when it lists names. With types, that depends on its version and the call's form.
    const enters = (node: Inode, inner: string): unknown =>
      recursive && (withFileTypes ? node : machine.peek(inner)?.node)?.isDirectory;
    return mapped(list(machine, "scandir", path, enters), (found) =>
      found.map(([entry, name]) => (withFileTypes ? direntOf(entry, encoding) : encoded(name, encoding))),
    );
  },

  opendir({ machine }, given, options) {
    const [path, { encoding, recursive, bufferSize = 32 }] = [toPath(given), toOptions(options)];
    toInteger("options.bufferSize", bufferSize, 1, 2 ** 32 - 1);
    const listing = list(machine, "opendir", path, (node) => recursive && node.isDirectory);
    const toDirent = ([entry]: [Entry, string]): Dirent => direntOf(entry, encoding);
    return mapped(listing, (found) => new Dir(machine, path, found.map(toDirent)));
  },
} satisfies Record<string, Call>;
