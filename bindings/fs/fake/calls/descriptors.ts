// The system calls that open files, and move bytes through descriptors.
import { constants } from "node:fs";
import { O_DSYNC, O_SYNC } from "../arguments.js";
import type { OpenFile } from "../disk/disk.js";
import { FILE, pathOf, READ, UMASK, WRITE } from "../disk/inode.js";
import { ask, begin, failure, unmodelled, type Fail } from "../errors.js";
import { isDots, type Machine } from "../machine.js";

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_DIRECTORY, O_NOFOLLOW } = constants;
/** Linux's O_PATH and O_TMPFILE, which Node does not name. */
const specialFlags = 0o30000000;
const largestFile = 2 ** 32;

const accessOf = (flags: number): number => flags & (O_WRONLY | O_RDWR);

/** `fail` belongs to the call that the caller made, which may be more than an `open`. */
export function openAs(machine: Machine, path: string, flags: number, mode: number, fail: Fail): number {
  const { disk } = machine;
  if (flags & specialFlags) throw unmodelled("O_PATH or O_TMPFILE", "Test that in a real folder.");
  const device = machine.host?.device(path);
  if (device) return disk.open(device.link, flags);
  const creates = (flags & O_CREAT) !== 0;
  const isExclusive = creates && (flags & O_EXCL) !== 0;
  const { parent, name, link, hasSlash } = machine.locate(path, fail, (place) =>
    place.hasSlash && creates && !isDots(place.name)
      ? fail("EISDIR")
      : place.hasSlash || !(isExclusive || flags & O_NOFOLLOW),
  );
  if (!link) {
    if (!creates) fail("ENOENT");
    if (!parent.node.allows(WRITE)) fail("EACCES");
    // The mode of a new file does not limit the descriptor that made it.
    return disk.open(disk.attach(parent, name, disk.newInode(FILE | (mode & ~UMASK))), flags);
  }
  const { node } = link;
  const writes = accessOf(flags) !== O_RDONLY || (flags & O_TRUNC) !== 0;
  if (isExclusive) fail("EEXIST");
  if (node.isDirectory && (creates || writes)) fail("EISDIR");
  if (!node.isDirectory && (hasSlash || flags & O_DIRECTORY)) fail("ENOTDIR");
  if (node.isSymlink) fail("ELOOP");
  if (!node.allows((writes ? WRITE : 0) | (accessOf(flags) === O_WRONLY ? 0 : READ))) fail("EACCES");
  if (flags & O_TRUNC) disk.resize(link, 0);
  return disk.open(link, flags);
}

export const open = (machine: Machine, path: string, flags: number, mode: number): number =>
  openAs(machine, path, flags, mode, begin("open", path));

function fileOf(machine: Machine, fd: number, fail: Fail): OpenFile {
  try {
    return machine.file(fd) ?? fail("EBADF");
  } catch (error) {
    if (fd <= 2) (error as Error).message += `. fakeFs has no descriptor ${fd}: fakeSystem has the standard streams.`;
    throw error;
  }
}

/** Starts a system call that takes a descriptor. */
export function beginOn(machine: Machine, syscall: string, fd: number): [OpenFile, Fail] {
  const fail = failure(syscall);
  const file = fileOf(machine, fd, fail);
  ask(fail, syscall, pathOf(file.link));
  return [file, fail];
}

export function close(machine: Machine, fd: number): void {
  const fail = failure("close");
  // Linux frees the descriptor even if it reports an error.
  const release: Fail = (code) => (machine.disk.close(fd), fail(code));
  ask(release, "close", pathOf(fileOf(machine, fd, fail).link));
  machine.disk.close(fd);
}

export function sync(machine: Machine, syscall: "fsync" | "fdatasync", fd: number): void {
  const [{ link }, fail] = beginOn(machine, syscall, fd);
  if (link.node.device) fail("EINVAL");
  machine.disk.flush(link.node, syscall === "fsync");
}

function checkSize(size: number): void {
  if (size >= largestFile) throw unmodelled("files of 4 GiB or more", "Give it a `size`, or use a smaller file.");
}

export function truncate(machine: Machine, fd: number, size: number): void {
  const [{ link, flags }, fail] = beginOn(machine, "ftruncate", fd);
  if (accessOf(flags) === O_RDONLY || link.node.device) fail("EINVAL");
  if (size - link.node.contents.size > machine.disk.free) fail("ENOSPC");
  checkSize(size);
  machine.disk.resize(link, size);
}

/** Gives a view of at most `most` bytes, which the caller copies at once. */
export function read(machine: Machine, fd: number, most: number, position: number | undefined): Uint8Array {
  const fail = failure("read");
  const file = fileOf(machine, fd, fail);
  const { node } = file.link;
  if (accessOf(file.flags) === O_WRONLY) fail("EBADF");
  if (node.isDirectory) fail("EISDIR");
  if (node.device) return node.device.read(most);
  const start = position ?? file.position;
  const bytes = node.contents.view().subarray(start, start + most);
  const count = ask(fail, "read", pathOf(file.link), { bytes: bytes.length });
  if (position === undefined) file.position += count;
  machine.disk.noteRead(node);
  return bytes.subarray(0, count);
}

export function write(
  machine: Machine,
  fd: number,
  bytes: Uint8Array,
  position: number | undefined,
  fail = failure("write"),
): number {
  const { disk } = machine;
  const file = fileOf(machine, fd, fail);
  const { link, flags } = file;
  const { contents, device } = link.node;
  if (accessOf(flags) === O_RDONLY) fail("EBADF");
  device?.write(bytes);
  if (device || bytes.length === 0) return bytes.length;
  // Given a position, a descriptor that appends still appends, but stays where it was.
  const start = flags & O_APPEND ? contents.size : (position ?? file.position);
  const room = Math.max(0, contents.size + disk.free - start);
  const count = ask(fail, "write", pathOf(link), { bytes: Math.min(bytes.length, room) });
  if (count === 0) fail("ENOSPC");
  checkSize(start + count);
  if (position === undefined) file.position = start + count;
  disk.write(link, bytes.subarray(0, count), start);
  if (flags & (O_SYNC | O_DSYNC)) disk.flush(link.node, false);
  return count;
}
