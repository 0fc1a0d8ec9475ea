// The calls that add, move and remove names, with Linux's errors in Linux's order.
import { encoded, invalidValue, toBoolean, toMode, toOptions, toPath, type Options } from "../arguments.js";
import { DIRECTORY, isWithin, SYMLINK, UMASK, WRITE } from "../disk/inode.js";
import { ask, begin, codeOf, failure, type Fail } from "../errors.js";
import { isDots, type Machine } from "../machine.js";
import { job, type Call, type Task } from "../tasks.js";

export function mkdir(machine: Machine, path: string, mode: number, fail = failure("mkdir", path)): void {
  ask(fail, "mkdir", path);
  const { parent, name } = machine.vacancy(path, fail, true);
  machine.disk.attach(parent, name, machine.disk.newInode(DIRECTORY | (mode & 0o1777 & ~UMASK)));
}

/** Gives the first directory that it made. */
export function* mkdirAll(
  machine: Machine,
  path: string,
  mode: number,
  fail = failure("mkdir", path),
  hasParent = false,
): Task<string | undefined> {
  try {
    yield* job(() => mkdir(machine, path, mode, fail));
    return path;
  } catch (error) {
    const lastSlash = Math.max(path.lastIndexOf("/"), path.lastIndexOf(machine.paths.styleOf(path).sep));
    if (codeOf(error) === "ENOENT" && lastSlash > 0 && !hasParent) {
      const first = yield* mkdirAll(machine, path.slice(0, lastSlash), mode, fail);
      const last = yield* mkdirAll(machine, path, mode, fail, true);
      return first ?? last;
    }
    if (codeOf(error) === "EEXIST" && (yield* job(() => machine.find(path, fail).node.isDirectory))) return undefined;
    throw error;
  }
}

export function symlink(machine: Machine, target: string, path: string): void {
  const fail = begin("symlink", target, path);
  if (target === "") fail("ENOENT");
  const { parent, name } = machine.vacancy(path, fail);
  machine.disk.attach(parent, name, machine.disk.newInode(SYMLINK | 0o777, target));
}

function link(machine: Machine, existing: string, path: string): void {
  const fail = begin("link", existing, path);
  const { node } = machine.find(existing, fail, false);
  const { parent, name } = machine.vacancy(path, fail);
  if (node.isDirectory || node.device) fail("EPERM");
  machine.disk.attach(parent, name, node);
}

export function unlink(machine: Machine, path: string): void {
  const fail: Fail = begin("unlink", path);
  const { parent, name, link, hasSlash } = machine.locate(path, fail);
  if (name === "" || isDots(name)) fail("EISDIR");
  if (!link) fail("ENOENT");
  if (hasSlash) fail(link.node.isDirectory ? "EISDIR" : "ENOTDIR");
  if (!parent.node.allows(WRITE)) fail("EACCES");
  if (link.node.isDirectory) fail("EISDIR");
  machine.disk.detach(link);
}

export function rmdir(machine: Machine, path: string): void {
  const fail: Fail = begin("rmdir", path);
  const { parent, name, link } = machine.locate(path, fail);
  if (name === "" || isDots(name)) fail(name === "" ? "EBUSY" : name === "." ? "EINVAL" : "ENOTEMPTY");
  if (!link) fail("ENOENT");
  if (!parent.node.allows(WRITE)) fail("EACCES");
  if (!link.node.isDirectory) fail("ENOTDIR");
  if (link.node.children.size > 0) fail("ENOTEMPTY");
  machine.disk.detach(link);
}

function rename(machine: Machine, oldPath: string, newPath: string): void {
  const fail: Fail = begin("rename", oldPath, newPath);
  const from = machine.locate(oldPath, fail);
  const to = machine.locate(newPath, fail);
  if ([from, to].some(({ name }) => name === "" || isDots(name))) fail("EBUSY");
  const link = from.link ?? fail("ENOENT");
  const { isDirectory } = link.node;
  if (!isDirectory && (from.hasSlash || to.hasSlash)) fail("ENOTDIR");
  if (isWithin(to.parent, link)) fail("EINVAL");
  if (to.link && isWithin(from.parent, to.link)) fail("ENOTEMPTY");
  if (to.link?.node === link.node) return;
  if (!from.parent.node.allows(WRITE) || !to.parent.node.allows(WRITE)) fail("EACCES");
  if (to.link && to.link.node.isDirectory !== isDirectory) fail(isDirectory ? "ENOTDIR" : "EISDIR");
  if (isDirectory && from.parent !== to.parent && !link.node.allows(WRITE)) fail("EACCES");
  if (to.link && to.link.node.children.size > 0) fail("ENOTEMPTY");
  machine.disk.move(link, to.parent, to.name);
}

function mkdtemp(machine: Machine, prefix: string): string {
  let path: string;
  // Counted, so that a test sees the same names in each run.
  do path = prefix + (++machine.temporaries).toString(36).padStart(6, "0");
  while (machine.peek(path, false));
  mkdir(machine, path, 0o700, failure("mkdtemp", `${prefix}XXXXXX`));
  return path;
}

export const treeCalls = {
  mkdir({ machine }, given, second) {
    const options = (typeof second === "number" || typeof second === "string" ? { mode: second } : second) as Options;
    const [path, isRecursive] = [toPath(given), toBoolean(options ?? {}, "recursive")];
    const mode = toMode(options?.mode, 0o777);
    return isRecursive ? mkdirAll(machine, path, mode) : job(() => mkdir(machine, path, mode));
  },
  mkdtemp({ machine }, given, options) {
    const [{ encoding }, prefix] = [toOptions(options), toPath(given, "prefix")];
    return job(() => encoded(mkdtemp(machine, prefix), encoding));
  },
  symlink({ machine }, target, path, type) {
    if (typeof type === "string" && !["dir", "file", "junction"].includes(type))
      throw invalidValue("type", type, "must be one of: 'dir', 'file', 'junction', null, undefined");
    const args = [toPath(target, "target"), toPath(path)] as const;
    return job(() => symlink(machine, ...args));
  },
  link({ machine }, existing, path) {
    const args = [toPath(existing, "existingPath"), toPath(path, "newPath")] as const;
    return job(() => link(machine, ...args));
  },
  unlink({ machine }, given) {
    const path = toPath(given);
    return job(() => unlink(machine, path));
  },
  rename({ machine }, oldPath, newPath) {
    const args = [toPath(oldPath, "oldPath"), toPath(newPath, "newPath")] as const;
    return job(() => rename(machine, ...args));
  },
} satisfies Record<string, Call>;
