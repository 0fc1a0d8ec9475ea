// The calls that work on a file's contents.
import { constants } from "node:fs";
import { toBits, toBoolean, toBytes, toFd, toFile, toFlags } from "../arguments.js";
import { toInteger, toMode, toOptions, toPath, type Options } from "../arguments.js";
import { READ, TYPE, WRITE } from "../disk/inode.js";
import { ask, begin, codeOf, failure, type Fail } from "../errors.js";
import type { Machine } from "../machine.js";
import { awaited, checkAborted, followedBy, job, type Call, type Caller, type Task } from "../tasks.js";
import { beginOn, close, open, openAs, read, sync, truncate, write } from "./descriptors.js";

const { O_WRONLY, O_RDWR, O_CREAT, O_EXCL, COPYFILE_EXCL, COPYFILE_FICLONE_FORCE } = constants;

/** How much Node's asynchronous calls move with one request. */
const CHUNK = 512 * 1024;

/** Runs `use` on a descriptor that it is given, or that it opens and closes. */
function* using<V>(
  machine: Machine,
  file: string | number,
  flags: number,
  mode: number,
  use: (fd: number) => Task<V>,
): Task<V> {
  if (typeof file === "number") return yield* use(file);
  const fd = yield* job(() => open(machine, file, flags, mode));
  return yield* followedBy(use(fd), () => job(() => close(machine, fd)));
}

function* readAll(caller: Caller, fd: number, { encoding, signal }: Options): Task<string | Buffer> {
  const { machine, form } = caller;
  const size = yield* job(() => beginOn(machine, "fstat", fd)[0].link.node.contents.size);
  const chunks: Buffer[] = [];
  // Node reads no more than the size that it first saw, unless that was 0.
  for (let left = size || Infinity; left > 0;) {
    checkAborted(caller, signal);
    const most = Math.min(left, form === "sync" ? Infinity : CHUNK);
    const chunk = yield* job(() => Buffer.from(read(machine, fd, most, undefined)));
    if (chunk.length === 0) break;
    chunks.push(chunk);
    left -= chunk.length;
  }
  const bytes = chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
  return encoding ? bytes.toString(encoding as BufferEncoding) : bytes;
}

function* writeAll(caller: Caller, fd: number, bytes: Buffer, signal: AbortSignal | undefined): Task {
  const most = caller.form === "promise" ? CHUNK : Infinity;
  for (let done = 0; done < bytes.length;) {
    checkAborted(caller, signal);
    done += yield* job(() => write(caller.machine, fd, bytes.subarray(done, done + most), undefined));
  }
}

/** The promise forms of `writeFile` and `appendFile` also take streams and other iterables. */
const isChunked = (data: unknown): data is AsyncIterable<unknown> =>
  typeof data === "object" &&
  data !== null &&
  !ArrayBuffer.isView(data) &&
  (Symbol.iterator in data || Symbol.asyncIterator in data);

function* writeChunks(caller: Caller, fd: number, source: AsyncIterable<unknown>, options: Options): Task {
  const chunks = (async function* () {
    yield* source;
  })();
  function* writeEach(): Task {
    for (let chunk; !(chunk = yield* awaited(chunks.next())).done;) {
      checkAborted(caller, options.signal);
      const { value } = chunk;
      const bytes = Array.isArray(value) ? Buffer.from(value) : toBytes(value, options.encoding);
      yield* writeAll(caller, fd, bytes, options.signal);
    }
  }
  yield* followedBy(writeEach(), () => awaited(chunks.return()));
}

function* fill(
  caller: Caller,
  fd: number,
  source: Buffer | AsyncIterable<unknown>,
  options: Options,
  flushes: boolean,
): Task {
  yield* isChunked(source) ? writeChunks(caller, fd, source, options) : writeAll(caller, fd, source, options.signal);
  if (flushes) yield* job(() => sync(caller.machine, "fsync", fd));
}

function* unlessAborted<V>(caller: Caller, { signal }: Options, task: Task<V>): Task<V> {
  checkAborted(caller, signal);
  return yield* task;
}

const writer =
  (usualFlag: string): Call =>
  (caller, target, data, given) => {
    const options = toOptions(given);
    const flushes = options.flush !== null && toBoolean(options, "flush");
    const source = caller.form === "promise" && isChunked(data) ? data : toBytes(data, options.encoding);
    const [file, flags, mode] = [toFile(target), toFlags(options.flag || usualFlag), toMode(options.mode, 0o666)];
    const use = (fd: number): Task => fill(caller, fd, source, options, flushes);
    return unlessAborted(caller, options, using(caller.machine, file, flags, mode, use));
  };

/** libuv removes a copy that it could not finish, and with it what was there before. */
function abandon(machine: Machine, path: string, fail: Fail): void {
  ask(fail, "unlink", path, { code: undefined });
  const { parent, link } = machine.locate(path, fail);
  if (link && parent.node.allows(WRITE)) machine.disk.detach(link);
}

function copyFile(machine: Machine, from: string, to: string, mode: number): void {
  const { disk } = machine;
  const fail = begin("copyfile", from, to);
  const { node } = machine.find(from, fail);
  if (!node.allows(READ)) fail("EACCES");
  const permissions = node.attributes.mode & ~TYPE;
  const fd = openAs(machine, to, O_WRONLY | O_CREAT | (mode & COPYFILE_EXCL && O_EXCL), permissions, fail);
  const { link } = machine.file(fd)!;
  try {
    if (link.node === node) return;
    if (link.node.contents.size > 0) disk.resize(link, 0);
    disk.setAttributes(link, { mode: (link.node.attributes.mode & TYPE) | permissions });
    if (mode & COPYFILE_FICLONE_FORCE) fail("ENOTSUP");
    if (node.isDirectory) fail("EISDIR");
    const bytes = node.contents.view();
    for (let done = 0; done < bytes.length;) done += write(machine, fd, bytes.subarray(done), undefined, fail);
    disk.noteRead(node);
  } catch (error) {
    if (codeOf(error)) abandon(machine, to, failure("copyfile", from, to));
    throw error;
  } finally {
    disk.close(fd);
  }
}

const toLength = (length: unknown = 0): number => Math.max(0, toInteger("len", length, Number.MIN_SAFE_INTEGER));

const onDescriptor =
  (work: (machine: Machine, fd: number) => void): Call =>
  ({ machine }, descriptor) => {
    const fd = toFd(descriptor);
    return job(() => work(machine, fd));
  };

export const fileCalls = {
  open({ machine }, path, flags, mode) {
    const args = [toPath(path), toFlags(flags), toMode(mode, 0o666)] as const;
    return job(() => open(machine, ...args));
  },
  close: onDescriptor(close),
  fsync: onDescriptor((machine, fd) => sync(machine, "fsync", fd)),
  fdatasync: onDescriptor((machine, fd) => sync(machine, "fdatasync", fd)),
  ftruncate({ machine }, descriptor, length) {
    const [size, fd] = [toLength(length), toFd(descriptor)];
    return job(() => truncate(machine, fd, size));
  },
  truncate({ machine }, path, length) {
    const size = toLength(length);
    return using(machine, toFile(path), O_RDWR, 0, (fd) => job(() => truncate(machine, fd, size)));
  },
  readFile(caller, file, given) {
    const options = toOptions(given);
    const use = (fd: number): Task<unknown> => readAll(caller, fd, options);
    return unlessAborted(
      caller,
      options,
      using(caller.machine, toFile(file), toFlags(options.flag || "r"), 0o666, use),
    );
  },
  writeFile: writer("w"),
  appendFile: writer("a"),
  copyFile({ machine }, from, to, mode) {
    const args = [toPath(from, "src"), toPath(to, "dest"), toBits(mode)] as const;
    return job(() => copyFile(machine, ...args));
  },
} satisfies Record<string, Call>;
