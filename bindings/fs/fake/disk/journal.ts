// The changes that have not been synced, and which of them a file system keeps in order. Any others can reach the
// hardware in any order: see Pillai et al., "All File Systems Are Not Created Equal" (OSDI 2014).
import { Draft, storedOf, type Image } from "./image.js";
import { pathIn, pathOf, type Attributes, type Inode, type Link } from "./inode.js";

/** What the hardware writes whole or not at all. */
const SECTOR = 512;

export interface Change {
  /** Says what is lost, when only `kept` of its bytes are stored. */
  describe(kept?: number): string;
  apply(draft: Draft, kept?: number): void;
  /** The changes that are stored whole before any of this one is. */
  readonly after: readonly Change[];
  /** The numbers of bytes at which it can be torn. */
  readonly cuts?: readonly number[];
  /** The inodes whose `fsync` stores it. */
  readonly owners: readonly number[];
  readonly kind: "names" | "attributes" | "write" | "resize";
  readonly span?: Span;
}

interface Span {
  readonly start: number;
  readonly end: number;
  readonly grows: boolean;
}

/** One name that comes to mean `node`, or nothing, in place of `old`. */
export interface Naming {
  readonly parent: Link;
  readonly name: string;
  readonly node?: Inode;
  readonly old?: Inode;
}

const sectorOf = (offset: number): number => Math.floor(offset / SECTOR);
const bytesText = (count: number): string => (count === 1 ? "1 byte" : `${count} bytes`);

/** A file's size is stored apart from its sectors, so an overwrite can be there without an earlier append. */
function mustFollow(later: Span, earlier: Span): boolean {
  if (earlier.grows) return later.grows || (later.start < earlier.end && earlier.start < later.end);
  return sectorOf(later.start) <= sectorOf(earlier.end - 1) && sectorOf(earlier.start) <= sectorOf(later.end - 1);
}

/** An overwrite is torn between sectors. What is appended can end anywhere. */
function cutsOf(start: number, end: number, oldSize: number): number[] {
  const boundary = (sectorOf(start) + Math.ceil((sectorOf(Math.min(end, oldSize) - 1) - sectorOf(start)) / 2)) * SECTOR;
  const added = Math.max(start, oldSize);
  const offsets = [boundary, ...(end > oldSize ? [added, Math.floor((added + end) / 2), end - 1] : [])];
  return [...new Set(offsets)].filter((offset) => offset > start && offset < end).map((offset) => offset - start);
}

export class Journal {
  /** What is safely stored. */
  readonly image: Image = new Map();
  /** In the order in which they were made. */
  readonly pending = new Set<Change>();
  /** The latest change to each name and inode. */
  readonly #latest = new Map<string | number, Change>();

  constructor(root: Inode) {
    this.add(root);
  }

  /** A new inode is found by nobody until one of its names is stored. */
  add(node: Inode): void {
    this.image.set(node.ino, storedOf(node));
    for (const child of node.children.values()) this.add(child.node);
  }

  /** Stores a new directory and its name at once. */
  addStored({ parent, name, node }: Link): void {
    this.add(node);
    new Draft(this.image).edit(parent!.node.ino).names.set(name, node.ino);
  }

  #follow(keys: (string | number)[]): Change[] {
    return keys.flatMap((key) => this.#latest.get(key) ?? []).filter((change) => this.pending.has(change));
  }

  #of(ino: number, ...kinds: Change["kind"][]): Change[] {
    return [...this.pending].filter(({ owners, kind }) => owners.includes(ino) && kinds.includes(kind));
  }

  #push(change: Change, keys: (string | number)[] = []): void {
    this.pending.add(change);
    for (const key of keys) this.#latest.set(key, change);
  }

  /** One atomic change of names. A rename gives the name that goes, and then the one that comes. */
  rename(verb: string, time: number, ...namings: Naming[]): void {
    const { parent, node, old } = namings.at(-1)!;
    const keys = namings.flatMap((one): (string | number)[] => [
      `${one.parent.node.ino}/${one.name}`,
      ...[one.node, one.old].flatMap((each) => each?.ino ?? []),
    ]);
    const isMove = namings[0]!.parent !== parent;
    // Directories that moved in another order could end up inside each other.
    if (isMove && node!.isDirectory) keys.push("moves");
    const after = this.#follow(keys);
    // A file must not be lost by moving into a directory that is.
    if (isMove) for (let at: Link | undefined = parent; at; at = at.parent) after.push(...this.#follow([at.node.ino]));
    if (old?.isDirectory) after.push(...this.#of(old.ino, "names"));

    const text = `the ${verb} of ${namings.map((one) => pathIn(one.parent, one.name)).join(" to ")}`;
    const entries = namings.map((one) => [one.parent.node.ino, one.name, one.node?.ino] as const);
    const apply = (draft: Draft): void => {
      for (const [directory, name, ino] of entries) {
        const { names, attributes } = draft.edit(directory);
        if (ino === undefined) names.delete(name);
        else names.set(name, ino);
        attributes.mtime = attributes.ctime = time;
      }
    };
    this.#push({ kind: "names", owners: entries.map(([ino]) => ino), after, apply, describe: () => text }, keys);
  }

  setAttributes(link: Link, values: Partial<Attributes>): void {
    const { ino } = link.node;
    const text = `the new ${"mode" in values ? "mode" : "mtime" in values ? "times" : "owner"} of ${pathOf(link)}`;
    const apply = (draft: Draft): void => void Object.assign(draft.edit(ino).attributes, values);
    this.#push({ kind: "attributes", owners: [ino], after: this.#follow([ino]), apply, describe: () => text }, [ino]);
  }

  /** Called before the file changes, as is `resize`. */
  write(link: Link, given: Uint8Array, start: number, time: number): void {
    const { ino, contents } = link.node;
    const [path, bytes, end] = [pathOf(link), Buffer.from(given), start + given.length];
    const span = { start, end, grows: end > contents.size };
    const earlier = this.#of(ino, "write", "resize").filter((change) => !change.span || mustFollow(span, change.span));
    // Appends form a chain, so the last stands for all.
    const lastAppend = earlier.findLast((change) => change.span?.grows);
    this.#push({
      kind: "write",
      owners: [ino],
      span,
      after: earlier.filter((change) => !change.span?.grows || change === lastAppend),
      cuts: cutsOf(start, end, contents.size),
      describe: (kept) =>
        `${kept ? `the last ${bytes.length - kept} of ` : ""}the ${bytesText(bytes.length)} written to ${path}`,
      apply(draft, kept) {
        const stored = draft.edit(ino);
        stored.contents.write(bytes.subarray(0, kept), start);
        stored.attributes.mtime = stored.attributes.ctime = time;
      },
    });
  }

  resize(link: Link, size: number, time: number): void {
    const { ino } = link.node;
    const text = `the truncation of ${pathOf(link)}${size > 0 ? ` to ${bytesText(size)}` : ""}`;
    const apply = (draft: Draft): void => {
      const stored = draft.edit(ino);
      stored.contents.resize(size);
      stored.attributes.mtime = stored.attributes.ctime = time;
    };
    this.#push({ kind: "resize", owners: [ino], after: this.#of(ino, "write", "resize"), apply, describe: () => text });
  }

  /** Stores a file's contents or a directory's names. A file's own name belongs to its directory. */
  sync({ ino }: Inode, withAttributes: boolean): void {
    const due = new Set(
      this.#of(ino, "names", "write", "resize", ...(withAttributes ? (["attributes"] as const) : [])),
    );
    for (const { after } of due) for (const change of after) if (this.pending.has(change)) due.add(change);
    const draft = new Draft(this.image);
    for (const change of this.pending) {
      if (!due.has(change)) continue;
      change.apply(draft);
      this.pending.delete(change);
    }
  }
}
