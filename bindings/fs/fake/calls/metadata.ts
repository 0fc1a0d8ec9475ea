// The calls that read or change what is known about a file.
import { posix } from "node:path";
import { encoded, toBits, toFd, toInteger, toMode, toOptions, toPath, toTime, type Options } from "../arguments.js";
import { pathOf, TYPE, type Attributes, type Link } from "../disk/inode.js";
import { ask, begin, failure, ignoring, type Fail } from "../errors.js";
import type { Machine } from "../machine.js";
import { job, mapped, type Call, type Task } from "../tasks.js";
import { beginOn } from "./descriptors.js";
import { asBigInts, statsOf } from "./stats.js";

/** What `statfs` reports for a disk that was given no size. */
const roomySize = 2 ** 40;
const mostInodes = 2 ** 24;

export const lookUp = (machine: Machine, syscall: string, path: string, follow = true): Link =>
  machine.find(path, begin(syscall, path), follow);

/** The first argument of a call, as a way to find its file. A leading "l" or "f" in `syscall` says how. */
function subject(machine: Machine, syscall: string, given: unknown): () => [Link, Fail] {
  if (syscall.startsWith("f")) {
    const fd = toFd(given);
    return () => {
      const [{ link }, fail] = beginOn(machine, syscall, fd);
      return [link, fail];
    };
  }
  const path = toPath(given);
  return () => [lookUp(machine, syscall, path, !syscall.startsWith("l")), failure(syscall, path)];
}

const stat =
  (syscall: string): Call =>
  ({ machine, form }, file, options) => {
    const find = subject(machine, syscall, file);
    const { bigint, throwIfNoEntry } = (options ?? {}) as Options;
    const isLenient = throwIfNoEntry === false && form === "sync";
    return job(() => ignoring(isLenient ? ["ENOENT", "ENOTDIR"] : [], () => statsOf(find()[0].node, bigint)));
  };

/** `prepare` checks the other arguments, and gives the new attributes from the old. */
const setter =
  (
    syscall: string,
    prepare: (machine: Machine, ...args: unknown[]) => (old: Attributes) => Partial<Attributes>,
  ): Call =>
  ({ machine }, file, ...args) => {
    const [find, change] = [subject(machine, syscall, file), prepare(machine, ...args)];
    return job(() => {
      const [link, fail] = find();
      const values = change(link.node.attributes);
      if (!Object.values(values).every(Number.isFinite)) fail("EINVAL");
      machine.disk.setAttributes(link, values);
    });
  };

const chmod = (syscall: string): Call =>
  setter(syscall, (_, given) => {
    const permissions = toMode(given);
    return ({ mode }) => ({ mode: (mode & TYPE) | permissions });
  });

const unchanged = 2 ** 32 - 1;

const chown = (syscall: string): Call =>
  setter(syscall, (_, user, group) => {
    const [uid, gid] = [toInteger("uid", user, -1, unchanged) >>> 0, toInteger("gid", group, -1, unchanged) >>> 0];
    return (old) => ({ uid: uid === unchanged ? old.uid : uid, gid: gid === unchanged ? old.gid : gid });
  });

const utimes = (syscall: string): Call =>
  setter(syscall, ({ disk }, accessed, modified) => {
    const times = { atime: toTime(accessed, disk.now), mtime: toTime(modified, disk.now) };
    return () => times;
  });

/** Node's JavaScript version, which shortens the path as text and then looks at each name in turn. */
function* realpath(machine: Machine, path: string): Task<string> {
  let done = "/";
  const names = machine.resolve(path).split("/").filter(Boolean);
  for (const [index, name] of names.entries()) {
    const next = posix.join(done, name);
    const { node } = yield* job(() => lookUp(machine, "lstat", next, false));
    if (node.isSymlink) {
      yield* job(() => lookUp(machine, "stat", next));
      return yield* realpath(machine, posix.resolve(done, machine.paths.plain(node.target), ...names.slice(index + 1)));
    }
    done = next;
  }
  return done;
}

export const nativeRealpath: Call = ({ machine }, given, options) => {
  const [{ encoding }, path] = [toOptions(options), toPath(given)];
  return job(() => encoded(machine.paths.like(path, pathOf(lookUp(machine, "realpath", path))), encoding));
};

export const exists: Call = ({ machine }, given) => {
  let path: string;
  try {
    path = toPath(given);
  } catch {
    return job(() => false);
  }
  return job(() => {
    ask(failure("access"), "access", path, { code: undefined });
    return machine.peek(path) !== undefined;
  });
};

export const metadataCalls = {
  stat: stat("stat"),
  lstat: stat("lstat"),
  fstat: stat("fstat"),
  chmod: chmod("chmod"),
  fchmod: chmod("fchmod"),
  chown: chown("chown"),
  lchown: chown("lchown"),
  fchown: chown("fchown"),
  utimes: utimes("utime"),
  lutimes: utimes("lutime"),
  futimes: utimes("futime"),

  access({ machine }, given, mode) {
    const [path, bits] = [toPath(given), toBits(mode)];
    return job(() => void (lookUp(machine, "access", path).node.allows(bits) || failure("access", path)("EACCES")));
  },

  statfs({ machine }, given, options) {
    const path = toPath(given);
    return job(() => {
      lookUp(machine, "statfs", path);
      const { size, used, inodes } = machine.disk;
      const blocks = size === Infinity ? roomySize : size;
      const free = Math.max(0, blocks - used);
      // Blocks of one byte keep `bavail * bsize` exact. The type is that of tmpfs.
      const space = { type: 0x01021994, bsize: 1, frsize: 1, blocks, bfree: free, bavail: free };
      const numbers = { ...space, files: mostInodes, ffree: mostInodes - inodes };
      return (options as Options | undefined)?.bigint ? asBigInts(numbers) : numbers;
    });
  },

  readlink({ machine }, given, options) {
    const [{ encoding }, path] = [toOptions(options), toPath(given)];
    return job(() => {
      const { node } = lookUp(machine, "readlink", path, false);
      return node.isSymlink ? encoded(node.target, encoding) : failure("readlink", path)("EINVAL");
    });
  },

  realpath(caller, given, options) {
    if (caller.form === "promise") return nativeRealpath(caller, given, options);
    const { machine } = caller;
    const isPathLike = typeof given === "string" || typeof given === "object";
    const [{ encoding }, path] = [toOptions(options), toPath(isPathLike && given !== null ? given : String(given))];
    return mapped(realpath(machine, path), (real) => encoded(machine.paths.like(path, real), encoding));
  },
} satisfies Record<string, Call>;
