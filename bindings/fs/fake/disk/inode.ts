import { Contents } from "./contents.js";

export const [FILE, DIRECTORY, SYMLINK, DEVICE] = [0o100000, 0o040000, 0o120000, 0o020000];
export const TYPE = 0o170000;
export const [READ, WRITE, SEARCH] = [4, 2, 1];
export const UMASK = 0o022;

export interface Attributes {
  mode: number;
  uid: number;
  gid: number;
  atime: number;
  mtime: number;
  ctime: number;
  birthtime: number;
}

/** A file that is not on the disk, such as standard output. */
export interface Device {
  read(most: number): Uint8Array;
  write(bytes: Uint8Array): void;
}

/** A name in a directory. One that has been removed still knows where it was. */
export interface Link {
  name: string;
  /** The root has none. */
  parent: Link | undefined;
  readonly node: Inode;
}

/** A file, a directory or a symbolic link, under any number of names. */
export class Inode {
  readonly contents = new Contents();
  readonly children = new Map<string, Link>();
  device: Device | undefined;
  /** How many names and descriptors lead to it. It takes space until both are 0. */
  names = 0;
  opens = 0;
  /** Counts its changes, which its times do not show while a fake clock stands still. */
  version = 0;

  constructor(
    readonly ino: number,
    readonly attributes: Attributes,
    /** Where a symbolic link points. */
    readonly target = "",
  ) {}

  get isDirectory(): boolean {
    return (this.attributes.mode & TYPE) === DIRECTORY;
  }

  get isSymlink(): boolean {
    return (this.attributes.mode & TYPE) === SYMLINK;
  }

  /** The caller owns every file, and is not root. */
  allows(bits: number): boolean {
    return ((this.attributes.mode >> 6) & bits) === bits;
  }
}

export const pathIn = (parent: Link, name: string): string => `${parent.parent ? pathOf(parent) : ""}/${name}`;
export const pathOf = ({ parent, name }: Link): string => (parent ? pathIn(parent, name) : name || "/");

export const isWithin = (link: Link | undefined, ancestor: Link): boolean =>
  link !== undefined && (link === ancestor || isWithin(link.parent, ancestor));

/** In the order of their bytes, as libuv sorts them. */
export const childrenOf = ({ node }: Link): Link[] =>
  [...node.children.values()].sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)));
