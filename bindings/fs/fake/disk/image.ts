// What the hardware holds, as against what programs see.
import { createHash } from "node:crypto";
import type { Contents } from "./contents.js";
import type { Attributes, Inode } from "./inode.js";

export interface Stored {
  readonly attributes: Attributes;
  readonly contents: Contents;
  readonly target: string;
  /** The inode number of each name in a directory. */
  readonly names: Map<string, number>;
}

/** By inode number. Images share what is the same in them, so only a `Draft` changes one. */
export type Image = Map<number, Stored>;

export const ROOT = 2;

export const storedOf = ({ attributes, contents, target, children }: Inode): Stored => ({
  attributes: { ...attributes },
  contents: contents.copy(),
  target,
  names: new Map([...children].map(([name, { node }]) => [name, node.ino])),
});

export class Draft {
  readonly #copied = new Set<number>();

  constructor(readonly image: Image) {}

  edit(ino: number): Stored {
    if (!this.#copied.has(ino)) {
      const { attributes, contents, target, names } = this.image.get(ino)!;
      this.image.set(ino, { attributes: { ...attributes }, contents: contents.copy(), target, names: new Map(names) });
      this.#copied.add(ino);
    }
    return this.image.get(ino)!;
  }
}

const digests = new WeakMap<Contents, string>();

function digestOf(contents: Contents): string {
  if (contents.size <= 64) return contents.view().toString("hex");
  if (!digests.has(contents)) digests.set(contents, createHash("sha256").update(contents.view()).digest("base64"));
  return digests.get(contents)!;
}

/** The same text for two images in which a program finds the same, times aside. */
export function fingerprint(image: Image, ino = ROOT): string {
  const { attributes, contents, target, names } = image.get(ino)!;
  const inside = [...names.keys()].sort().map((name) => `${name}/${fingerprint(image, names.get(name))}`);
  return `${attributes.mode} ${attributes.uid} ${attributes.gid} ${digestOf(contents)} ${target}\0${inside.join("")}\0`;
}
