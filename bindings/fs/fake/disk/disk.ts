import type { Storage } from "../../../support/turns.js";
import { crashesOf } from "./crashes.js";
import { ROOT, type Image } from "./image.js";
import { DIRECTORY, Inode, UMASK, type Attributes, type Link } from "./inode.js";
import { Journal } from "./journal.js";

/** What inotify reports: of a name in a directory, and from "changed" on, of the watched file itself. */
export type Event = "created" | "deleted" | "left" | "came" | "written" | "changed" | "moved" | "gone" | "unwatched";

export interface Notice {
  readonly event: Event;
  /** The name that it concerns, if the watchers of its directory hear of it. */
  readonly entry?: Pick<Link, "parent" | "name">;
  /** The file, if its own watchers hear of it. */
  readonly node?: Inode;
  readonly isDirectory: boolean;
}

export interface OpenFile {
  readonly link: Link;
  readonly flags: number;
  position: number;
}

/** Far from the numbers of real descriptors, which a program may hold too. */
const firstDescriptor = 10_000_000;
const DAY = 86_400_000;

/** The files, and every change that can be made to them. It checks nothing: the system calls do. */
export class Disk implements Storage {
  root: Link;
  size = Infinity;
  /** The bytes in files, including those that are deleted but still open. */
  used = 0;
  inodes = 0;
  readonly descriptors = new Map<number, OpenFile>();
  readonly watchers = new Set<(notice: Notice) => void>();
  readonly #owner = { uid: process.getuid?.() ?? 0, gid: process.getgid?.() ?? 0 };
  #lastIno = ROOT - 1;
  /** Only a sweep needs one. */
  #journal: Journal | undefined;

  constructor(readonly now: () => number) {
    this.root = { name: "", parent: undefined, node: this.newInode(DIRECTORY | (0o777 & ~UMASK)) };
    this.root.node.names = 1;
  }

  get free(): number {
    return Math.max(0, this.size - this.used);
  }

  newInode(mode: number, target?: string): Inode {
    const [time, { uid, gid }] = [this.now(), this.#owner];
    this.inodes++;
    const attributes = { mode, uid, gid, atime: time, mtime: time, ctime: time, birthtime: time };
    return new Inode(++this.#lastIno, attributes, target);
  }

  #notify(event: Event, subject: Inode, entry: Notice["entry"], node?: Inode): void {
    if (this.watchers.size === 0) return;
    const notice = { event, entry: entry && { ...entry }, node, isDirectory: subject.isDirectory };
    for (const watcher of [...this.watchers]) watcher(notice);
  }

  #touch(node: Inode, isModified: boolean): void {
    node.version++;
    node.attributes.ctime = this.now();
    if (isModified) node.attributes.mtime = node.attributes.ctime;
  }

  /** As Linux's `relatime` does. */
  noteRead({ attributes }: Inode): void {
    const { atime, mtime, ctime } = attributes;
    if (atime <= Math.max(mtime, ctime, this.now() - DAY)) attributes.atime = this.now();
  }

  #loseName(node: Inode): void {
    node.names--;
    this.#touch(node, false);
    if (!node.isDirectory) this.#notify("changed", node, undefined, node);
  }

  #release(node: Inode): void {
    if (node.names > 0 || node.opens > 0) return;
    this.used -= node.contents.size;
    this.inodes--;
    this.#notify("gone", node, undefined, node);
    this.#notify("unwatched", node, undefined, node);
  }

  /** Gives a name to a new inode, or one more to a file. */
  attach(parent: Link, name: string, node: Inode): Link {
    const link = { name, parent, node };
    if (node.names === 0) this.#journal?.add(node);
    this.#journal?.rename("creation", this.now(), { parent, name, node });
    parent.node.children.set(name, link);
    this.#touch(parent.node, true);
    this.#touch(node, false);
    if (node.names++ > 0) this.#notify("changed", node, undefined, node);
    this.#notify("created", node, link);
    return link;
  }

  /** Makes the directories of a path as if they had always been there: nothing is told of them, and none can be lost. */
  reveal(path: string): void {
    let parent = this.root;
    for (const name of path.split("/").filter(Boolean)) {
      if (!parent.node.isDirectory) return;
      if (!parent.node.children.has(name)) {
        const link = { name, parent, node: this.newInode(DIRECTORY | (0o777 & ~UMASK)) };
        link.node.names = 1;
        parent.node.children.set(name, link);
        this.#journal?.addStored(link);
      }
      parent = parent.node.children.get(name)!;
    }
  }

  detach(link: Link): void {
    const { name, node } = link;
    const parent = link.parent!;
    this.#journal?.rename("removal", this.now(), { parent, name, old: node });
    parent.node.children.delete(name);
    this.#touch(parent.node, true);
    this.#loseName(node);
    this.#release(node);
    this.#notify("deleted", node, link);
  }

  move(link: Link, parent: Link, name: string): void {
    const { node } = link;
    const from = { parent: link.parent!, name: link.name };
    const old = parent.node.children.get(name)?.node;
    this.#journal?.rename("rename", this.now(), from, { parent, name, node, old });
    from.parent.node.children.delete(from.name);
    parent.node.children.set(name, Object.assign(link, { parent, name }));
    this.#touch(from.parent.node, true);
    this.#touch(parent.node, true);
    this.#touch(node, false);
    this.#notify("left", node, from);
    this.#notify("came", node, link);
    if (old?.isDirectory) this.#notify("changed", old, undefined, old);
    if (old) this.#loseName(old);
    this.#notify("moved", node, undefined, node);
    if (old) this.#release(old);
  }

  write(link: Link, bytes: Uint8Array, position: number): void {
    this.#journal?.write(link, bytes, position, this.now());
    this.#modify(link, () => link.node.contents.write(bytes, position));
  }

  resize(link: Link, size: number): void {
    if (size !== link.node.contents.size) this.#journal?.resize(link, size, this.now());
    this.#modify(link, () => link.node.contents.resize(size));
  }

  #modify(link: Link, change: () => void): void {
    const { node } = link;
    const before = node.contents.size;
    change();
    this.used += node.contents.size - before;
    this.#touch(node, true);
    this.#notify("written", node, link, node);
  }

  setAttributes(link: Link, values: Partial<Attributes>): void {
    const { node } = link;
    if (node.device) return;
    this.#journal?.setAttributes(link, { ...values, ctime: this.now() });
    Object.assign(node.attributes, values);
    this.#touch(node, false);
    this.#notify("changed", node, link, node);
  }

  flush(node: Inode, withAttributes: boolean): void {
    this.#journal?.sync(node, withAttributes);
  }

  /** Gives the lowest number that is free, so that closing twice can close another's file, as it really can. */
  open(link: Link, flags: number): number {
    let fd = firstDescriptor;
    while (this.descriptors.has(fd)) fd++;
    this.descriptors.set(fd, { link, flags, position: 0 });
    link.node.opens++;
    return fd;
  }

  close(fd: number): void {
    const node = this.descriptors.get(fd)?.link.node;
    if (!node) return;
    this.descriptors.delete(fd);
    node.opens--;
    if (!node.device) this.#release(node);
  }

  sync(): void {
    this.#journal = new Journal(this.root.node);
    for (const { link } of this.descriptors.values()) this.#journal.add(link.node);
  }

  survivors(most: number): ReturnType<Storage["survivors"]> {
    const { found, hasMore } = crashesOf(this.#journal ?? new Journal(this.root.node), most);
    return { found: found.map(({ image, lost }) => ({ lost, restore: () => this.#load(image) })), hasMore };
  }

  #load(image: Image): void {
    const nodes = new Map<number, Inode>();
    this.used = 0;
    const linkTo = (ino: number, name: string, parent: Link | undefined): Link => {
      const { attributes, contents, target, names } = image.get(ino)!;
      if (!nodes.has(ino)) {
        nodes.set(ino, new Inode(ino, { ...attributes }, target));
        nodes.get(ino)!.contents.write(contents.view(), 0);
        this.used += contents.size;
      }
      const link = { name, parent, node: nodes.get(ino)! };
      link.node.names++;
      for (const [inner, child] of names) link.node.children.set(inner, linkTo(child, inner, link));
      return link;
    };
    this.root = linkTo(ROOT, "", undefined);
    this.inodes = nodes.size;
    this.descriptors.clear();
    this.watchers.clear();
    this.sync();
  }
}
