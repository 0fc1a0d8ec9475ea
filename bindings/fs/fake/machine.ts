import { posix } from "node:path";
import { ignoring, failure, unreachable, type Fail } from "./errors.js";
import type { Disk, OpenFile } from "./disk/disk.js";
import { SEARCH, WRITE, type Link } from "./disk/inode.js";
import { Paths } from "./disk/paths.js";

/** Where a path leads. */
export interface Place {
  readonly parent: Link;
  /** The last name, which can be "." or "..", and is empty for the root. */
  readonly name: string;
  readonly link: Link | undefined;
  /** The path ends in a slash, so it must be a directory. */
  readonly hasSlash: boolean;
}

export interface Timers {
  setTimeout(callback: () => void, milliseconds: number): unknown;
  clearTimeout(timer: never): void;
}

/** What a whole system adds to a disk. */
export interface Host {
  readonly directories: readonly string[];
  /** The device of that path, or the standard stream of that number. */
  device(name: string | number): OpenFile | undefined;
}

const mostLinks = 40;
const isLonger = (text: string, bytes: number): boolean => text.length * 3 > bytes && Buffer.byteLength(text) > bytes;

export const isDots = (name: string): boolean => name === "." || name === "..";

/** A disk as one process sees it: from a working directory, and with Linux's way of following a path. */
export class Machine {
  readonly paths = new Paths();
  /** How many names `mkdtemp` has tried. */
  temporaries = 0;
  /** The directories that every machine has. Each appears when it is first looked for, so listings stay the test's own. */
  readonly standard = new Map<string, { revealedIn?: Link }>();
  readonly #cwd: () => string;

  constructor(
    readonly disk: Disk,
    cwd: () => string,
    readonly timers: Timers,
    readonly host: Host | undefined,
  ) {
    this.#cwd = cwd;
    for (const path of host?.directories ?? []) this.standard.set(this.resolve(path), {});
  }

  #absolute(given: string): string {
    const path = this.paths.plain(given);
    return path.startsWith("/") ? path : `${posix.resolve("/", this.paths.plain(this.#cwd()))}/${path}`;
  }

  /** The absolute path, shortened as text. */
  resolve(path: string): string {
    return posix.resolve(this.#absolute(path));
  }

  /** Follows `path` up to its last name, and through that too if it is a symbolic link and `follow` says so. */
  locate(path: string, fail: Fail, follow: boolean | ((place: Place) => boolean) = false): Place {
    const { root } = this.disk;
    let links = 0;
    const walk = (from: Link, text: string, isLast: boolean, hadSlash: boolean): Place => {
      let parent = text.startsWith("/") ? root : from;
      const names = text.split("/").filter(Boolean);
      for (const [index, name] of names.entries()) {
        if (!parent.node.allows(SEARCH)) fail("EACCES");
        if (isLonger(name, 255)) fail("ENAMETOOLONG");
        const isFinal = index === names.length - 1;
        const hasSlash = isFinal && (hadSlash || text.endsWith("/"));
        const link = name === "." ? parent : name === ".." ? (parent.parent ?? root) : parent.node.children.get(name);
        let place: Place = { parent, name, link, hasSlash };
        const follows = !isFinal || !isLast || (typeof follow === "function" ? follow(place) : follow);
        if (follows && link?.node.isSymlink) {
          if (++links > mostLinks) fail("ELOOP");
          place = walk(parent, this.paths.plain(link.node.target), isFinal && isLast, hasSlash);
        }
        if (isFinal) return place;
        parent = place.link ?? fail("ENOENT");
        if (!parent.node.isDirectory) fail("ENOTDIR");
      }
      return { parent, name: "", link: parent, hasSlash: false };
    };
    if (path === "") fail("ENOENT");
    if (isLonger(path, 4095)) fail("ENAMETOOLONG");
    const absolute = this.#absolute(path);
    this.#reveal(absolute);
    return walk(root, absolute, true, false);
  }

  #reveal(path: string): void {
    for (const [directory, state] of this.standard) {
      // A restart gives the disk a new root.
      if (state.revealedIn === this.disk.root || !`${path}/`.startsWith(`${directory}/`)) continue;
      state.revealedIn = this.disk.root;
      this.disk.reveal(directory);
    }
  }

  /** What `path` names, which must exist. */
  find(path: string, fail: Fail, follow = true): Link {
    const device = this.host?.device(path);
    if (device) return device.link;
    const { link, hasSlash } = this.locate(path, fail, (place) => follow || place.hasSlash);
    if (!link) return fail("ENOENT");
    return hasSlash && !link.node.isDirectory ? fail("ENOTDIR") : link;
  }

  /** What `path` names, if it can be reached. */
  peek(path: string, follow = true): Link | undefined {
    return ignoring(unreachable, () => this.find(path, failure("stat"), follow));
  }

  /** Where a new name is to go. */
  vacancy(path: string, fail: Fail, isDirectory = false): Place {
    const place = this.locate(path, fail);
    if (place.link) fail("EEXIST");
    if (place.hasSlash && !isDirectory) fail("ENOENT");
    return place.parent.node.allows(WRITE) ? place : fail("EACCES");
  }

  file(fd: number): OpenFile | undefined {
    return this.disk.descriptors.get(fd) ?? this.host?.device(fd);
  }
}
