import { posix } from "node:path";
import { invalidType } from "../../../support/errors.js";
import { toBits, toBoolean, toObject, toPath } from "../arguments.js";
import type { Inode } from "../disk/inode.js";
import { coded, ignoring, systemError, type Code } from "../errors.js";
import { awaited, job, type Call, type Caller, type Task } from "../tasks.js";
import { fileCalls } from "./files.js";
import { scan } from "./listing.js";
import { lookUp, metadataCalls } from "./metadata.js";
import { mkdir, mkdirAll, symlink, unlink } from "./tree.js";

function settingsOf(given: unknown) {
  const options = toObject(given);
  const { filter } = options;
  if (filter !== undefined && typeof filter !== "function")
    throw invalidType("options.filter", "of type function", filter);
  const is = (name: string, usual?: boolean): boolean => toBoolean(options, name, usual);
  if (is("dereference") && is("verbatimSymlinks")) {
    const message = 'Option "dereference" cannot be used in combination with option "verbatimSymlinks"';
    throw coded("ERR_INCOMPATIBLE_OPTION_PAIR", new TypeError(message));
  }
  return {
    filter: filter as ((from: string, to: string) => unknown) | undefined,
    mode: toBits(options.mode),
    ...{ dereference: is("dereference"), verbatimSymlinks: is("verbatimSymlinks"), recursive: is("recursive") },
    ...{ force: is("force", true), errorOnExist: is("errorOnExist"), preserveTimestamps: is("preserveTimestamps") },
  };
}
type Settings = ReturnType<typeof settingsOf>;

function refuse(code: string, like: Code, summary: string, path: string): never {
  throw systemError(`ERR_FS_${code}`, like, summary, "cp", path);
}

const isInside = (path: string, directory: string): boolean => `${path}/`.startsWith(posix.join(directory, "/"));

function* passes({ form }: Caller, { filter }: Settings, from: string, to: string): Task<unknown> {
  if (!filter) return true;
  const answer = filter(from, to);
  if (form !== "sync") return yield* awaited(answer);
  if (typeof (answer as Promise<unknown> | undefined)?.then !== "function") return answer;
  throw coded("ERR_INVALID_RETURN_VALUE", new TypeError("The filter of cpSync must return a boolean"));
}

function* copyLink({ machine }: Caller, settings: Settings, source: Inode, from: string, to: string): Task {
  const follow = (link: string, target: string): string =>
    posix.resolve(posix.dirname(machine.resolve(link)), machine.paths.plain(target));
  const target = follow(from, source.target);
  const existing = machine.peek(to, false)?.node;
  if (existing?.isSymlink) {
    const old = follow(to, existing.target);
    if (machine.peek(from)?.node.isDirectory && isInside(old, target))
      refuse("CP_EINVAL", "EINVAL", "Cannot copy a link to a subdirectory of itself", to);
    if (machine.peek(from)?.node.isDirectory && isInside(target, old))
      refuse("CP_SYMLINK_TO_SUBDIRECTORY", "EINVAL", "Cannot overwrite symlink in subdirectory of self", to);
    yield* job(() => unlink(machine, to));
  }
  const isKept = settings.verbatimSymlinks || machine.paths.plain(source.target).startsWith("/");
  yield* job(() => symlink(machine, isKept ? source.target : machine.paths.like(from, target), to));
}

function* copy(caller: Caller, settings: Settings, from: string, to: string, isTop: boolean): Task {
  if (!(yield* passes(caller, settings, from, to))) return;
  const { machine } = caller;
  const { dereference } = settings;
  const stat = (path: string): Inode => lookUp(machine, dereference ? "stat" : "lstat", path, dereference).node;
  const source = yield* job(() => stat(from));
  const existing = yield* job(() => ignoring(["ENOENT"], () => stat(to)));
  const { mode, atime, mtime } = source.attributes;
  if (existing === source) refuse("CP_EINVAL", "EINVAL", "src and dest cannot be the same", to);
  if (existing && existing.isDirectory !== source.isDirectory) {
    if (source.isDirectory) refuse("CP_DIR_TO_NON_DIR", "EISDIR", "Cannot overwrite non-directory with directory", to);
    refuse("CP_NON_DIR_TO_DIR", "ENOTDIR", "Cannot overwrite directory with non-directory", to);
  }
  if (source.isDirectory && isInside(machine.resolve(to), machine.resolve(from)))
    refuse("CP_EINVAL", "EINVAL", "Cannot copy a directory to a subdirectory of itself", to);
  const [fromStyle, toStyle] = [machine.paths.styleOf(from), machine.paths.styleOf(to)];
  if (isTop && !machine.peek(toStyle.dirname(to))) yield* mkdirAll(machine, toStyle.dirname(to), 0o777);

  if (source.isDirectory) {
    if (!settings.recursive) refuse("EISDIR", "EISDIR", "Path is a directory, and recursive is not set", from);
    if (!existing) yield* job(() => mkdir(machine, to, 0o777));
    for (const { name } of yield* job(() => scan(machine, "opendir", from)))
      yield* copy(caller, settings, fromStyle.join(from, name), toStyle.join(to, name), false);
    if (!existing) yield* metadataCalls.chmod(caller, to, mode);
  } else if (source.isSymlink) yield* copyLink(caller, settings, source, from, to);
  else if (!existing || settings.force) {
    if (existing) yield* job(() => unlink(machine, to));
    yield* fileCalls.copyFile(caller, from, to, settings.mode);
    if (settings.preserveTimestamps) yield* metadataCalls.utimes(caller, to, new Date(atime), new Date(mtime));
  } else if (settings.errorOnExist) refuse("CP_EEXIST", "EEXIST", "Target already exists", to);
}

export const cp: Call = (caller, from, to, options) =>
  copy(caller, settingsOf(options), toPath(from, "src"), toPath(to, "dest"), true);
