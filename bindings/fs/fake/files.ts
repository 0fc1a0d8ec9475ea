// The files that a test puts on a disk, and reads back from it.
import { posix } from "node:path";
import { invalidType } from "../../support/errors.js";
import { toBytes, toPath } from "./arguments.js";
import { childrenOf, DIRECTORY, FILE, pathOf, UMASK, type Link } from "./disk/inode.js";
import { failure } from "./errors.js";
import type { Machine } from "./machine.js";

/** Contents by path. `null` is an empty directory, and an object is a directory with those files in it. */
export interface Files {
  readonly [path: string]: string | Uint8Array | null | Files;
}

/** Makes what is missing of an absolute path, as directories or, at its end, as a file. */
function provide({ disk }: Machine, path: string, isFile = false): Link {
  const names = path.split("/").filter(Boolean);
  const link = names.reduce((parent, name, index) => {
    if (!parent.node.isDirectory) failure("mkdir", path)("ENOTDIR");
    const mode = isFile && index === names.length - 1 ? FILE | 0o666 : DIRECTORY | 0o777;
    return parent.node.children.get(name) ?? disk.attach(parent, name, disk.newInode(mode & ~UMASK));
  }, disk.root);
  if (link.node.isDirectory === isFile) failure(isFile ? "open" : "mkdir", path)(isFile ? "EISDIR" : "EEXIST");
  return link;
}

export function populate(machine: Machine, folder: string, files: Files): void {
  provide(machine, folder);
  for (const [name, contents] of Object.entries(files)) {
    const path = posix.resolve(folder, machine.paths.plain(toPath(name)));
    if (typeof contents === "string" || ArrayBuffer.isView(contents)) {
      const link = provide(machine, path, true);
      machine.disk.resize(link, 0);
      machine.disk.write(link, toBytes(contents), 0);
    } else if (typeof (contents ?? {}) === "object") populate(machine, path, contents ?? {});
    else throw invalidType(`files["${name}"]`, "text, bytes, null or an object of files", contents);
  }
}

function contentsOf(machine: Machine, link: Link): [string, string | null][] {
  const { node } = link;
  if (node.isSymlink) return [[pathOf(link), `-> ${machine.paths.plain(node.target)}`]];
  if (!node.isDirectory) return [[pathOf(link), node.contents.view().toString()]];
  const children = childrenOf(link);
  return children.length > 0 ? children.flatMap((child) => contentsOf(machine, child)) : [[pathOf(link), null]];
}

/** The standard directories are left out while they are empty. */
export function snapshotOf(machine: Machine): Record<string, string | null> {
  const entries = childrenOf(machine.disk.root).flatMap((link) => contentsOf(machine, link));
  return Object.fromEntries(entries.filter(([path, text]) => text !== null || !machine.standard.has(path)));
}
