import { Stats } from "node:fs";
import { TYPE, type Inode } from "../disk/inode.js";

const times = ["atime", "mtime", "ctime", "birthtime"] as const;
const noAttributes = { mode: 0, uid: 0, gid: 0, atime: 0, mtime: 0, ctime: 0, birthtime: 0 };

const { Instant } = (globalThis as { Temporal?: { Instant?: new (nanoseconds: bigint) => object } }).Temporal ?? {};
const nanoseconds = (milliseconds: number): bigint => BigInt(Math.round(milliseconds * 1000)) * 1000n;

function linksOf(node: Inode): number {
  if (!node.isDirectory || node.names === 0) return node.names;
  return 2 + [...node.children.values()].filter((child) => child.node.isDirectory).length;
}

export const asBigInts = (numbers: object): Record<string, bigint> =>
  Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, BigInt(Math.floor(value))]));

/** Without a file, they are the zeros that `watchFile` reports. */
export function statsOf(node: Inode | undefined, bigint: unknown): Stats {
  const attributes = node?.attributes ?? noAttributes;
  const { mode, uid, gid } = attributes;
  const size = node?.isSymlink ? Buffer.byteLength(node.target) : node?.isDirectory ? 4096 : (node?.contents.size ?? 0);
  const numbers = {
    dev: node ? 1 : 0,
    mode,
    nlink: node ? linksOf(node) : 0,
    uid,
    gid,
    rdev: 0,
    blksize: node ? 4096 : 0,
    ino: node?.ino ?? 0,
    size,
    blocks: node?.isSymlink ? 0 : Math.ceil(size / 4096) * 8,
    atimeMs: attributes.atime,
    mtimeMs: attributes.mtime,
    ctimeMs: attributes.ctime,
    birthtimeMs: attributes.birthtime,
  };
  const stats = Object.assign(Object.create(Stats.prototype), bigint ? asBigInts(numbers) : numbers);
  if (bigint) {
    for (const name of times) stats[`${name}Ns`] = nanoseconds(attributes[name]);
    // `isFile` and the rest ask this, and Node's own cannot take a bigint.
    Object.defineProperty(stats, "_checkModeProperty", { value: (type: number) => (mode & TYPE) === type });
  }
  for (const name of times) stats[name] = new Date(Math.round(attributes[name]));
  // Node's own getters for these read fields that it keeps to itself.
  if (Instant && "mtimeInstant" in stats)
    for (const name of times)
      Object.defineProperty(stats, `${name}Instant`, { value: new Instant(nanoseconds(attributes[name])) });
  return stats as Stats;
}
