import { Volume } from "memfs";
import type { Fail } from "./errors.js";

type Core = Volume["_core"];
/** A name in a directory. */
export type Link = Core["root"];
export type Inode = Link["node"];
export type OpenFile = Core["fds"][number];

/** Where a path leads. */
export interface Place {
  readonly parent: Link;
  /** The last name, which can be "." or "..", and is empty for the root. */
  readonly name: string;
  readonly link: Link | undefined;
  /** The path ends in a slash, so it must be a directory. */
  readonly hasSlash: boolean;
}

export const [READ, WRITE, SEARCH] = [4, 2, 1];
export const UMASK = 0o022;
const mostLinks = 40;

/** The caller owns every file, and is not root. */
export const allows = (node: Inode, bits: number): boolean => ((node.mode >> 6) & bits) === bits;

export const pathOf = (link: Link): string => link.getPath() || "/";
export const pathAt = ({ parent, name }: Place): string => `${parent.getPath()}/${name}`;
export const isDots = (name: string): boolean => name === "." || name === "..";

export const childrenOf = (link: Link): Link[] =>
  [...link.children]
    .filter(([name]) => !isDots(name))
    .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    .map(([, child]) => child!);

/**
 * A memfs volume with a size, and with Linux's way of following a path. memfs shortens `..` and trailing slashes away as
 * text and follows links where Linux does not, so it is only ever given paths that have been resolved here.
 */
export class Disk {
  readonly volume = new Volume();
  readonly core: Core = this.volume._core;
  size = Infinity;

  constructor(readonly cwd: () => string) {
    this.core.root.node.chmod(0o777 & ~UMASK);
  }

  /** The bytes in files, including those that are deleted but still open. */
  get used(): number {
    const nodes = new Set([
      ...Object.values(this.core.inodes),
      ...Object.values(this.core.fds).map(({ node }) => node),
    ]);
    return [...nodes].reduce((sum, node) => sum + node.getSize(), 0);
  }

  get free(): number {
    return this.size === Infinity ? Infinity : Math.max(0, this.size - this.used);
  }

  /** Follows `path` up to its last name, and through that too if it is a symbolic link and `follow` says so. */
  locate(path: string, fail: Fail, follow: boolean | ((place: Place) => boolean) = false): Place {
    let links = 0;
    const walk = (from: Link, text: string, isLast: boolean, hadSlash: boolean): Place => {
      let parent = text.startsWith("/") ? this.core.root : from;
      const names = text.split("/").filter(Boolean);
      for (const [index, name] of names.entries()) {
        if (!allows(parent.node, SEARCH)) fail("EACCES");
        if (Buffer.byteLength(name) > 255) fail("ENAMETOOLONG");
        const isFinal = index === names.length - 1;
        const hasSlash = isFinal && (hadSlash || text.endsWith("/"));
        let place: Place = { parent, name, link: parent.children.get(name), hasSlash };
        const follows = !isFinal || !isLast || (typeof follow === "function" ? follow(place) : follow);
        if (follows && place.link?.node.isSymlink()) {
          if (++links > mostLinks) fail("ELOOP");
          place = walk(parent, place.link.node.symlink, isFinal && isLast, hasSlash);
        }
        if (isFinal) return place;
        parent = place.link ?? fail("ENOENT");
        if (!parent.node.isDirectory()) fail("ENOTDIR");
      }
      return { parent, name: "", link: parent, hasSlash: false };
    };
    if (path === "") fail("ENOENT");
    if (Buffer.byteLength(path) >= 4096) fail("ENAMETOOLONG");
    return walk(this.core.root, path.startsWith("/") ? path : `${this.cwd()}/${path}`, true, false);
  }

  /** What `path` names, which must exist. */
  find(path: string, fail: Fail, follow = true): Link {
    const { link, hasSlash } = this.locate(path, fail, (place) => follow || place.hasSlash);
    if (!link) return fail("ENOENT");
    return hasSlash && !link.node.isDirectory() ? fail("ENOTDIR") : link;
  }

  /** Where a new name is to go. */
  vacancy(path: string, fail: Fail, isDirectory = false): Place {
    const place = this.locate(path, fail);
    if (place.link) fail("EEXIST");
    if (place.hasSlash && !isDirectory) fail("ENOENT");
    return allows(place.parent.node, WRITE) ? place : fail("EACCES");
  }

  file(fd: number, fail: Fail): OpenFile {
    return this.core.fds[fd] ?? fail("EBADF");
  }
}
