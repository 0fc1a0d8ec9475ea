import type { CopyOptions, PathLike } from "node:fs";
import { posix } from "node:path";
import type { Fs } from "../policy.js";
import { toPath } from "./arguments.js";

type Calls = Pick<Fs, Extract<keyof Fs, `${string}Sync`>>;
/** Yields what the filter answers, and is given it back once that has settled. */
type Steps = Generator<boolean | Promise<boolean>, void, boolean>;

function refuse(code: string, reason: string, path: string): never {
  throw Object.assign(new Error(`${reason}: ${path}`), { name: "SystemError", code, syscall: "cp", path });
}

function* copy(fs: Calls, cwd: string, from: string, to: string, options: CopyOptions): Steps {
  if (options.filter && !(yield options.filter(from, to))) return;
  const stat = options.dereference ? fs.statSync : fs.lstatSync;
  const source = stat(from);
  const existing = stat(to, { throwIfNoEntry: false });
  const isInside =
    source.isDirectory() && `${posix.resolve(cwd, to)}/`.startsWith(posix.join(posix.resolve(cwd, from), "/"));
  if (existing?.ino === source.ino) refuse("ERR_FS_CP_EINVAL", "src and dest cannot be the same", to);
  if (existing && existing.isDirectory() !== source.isDirectory()) {
    if (source.isDirectory()) refuse("ERR_FS_CP_DIR_TO_NON_DIR", "Cannot overwrite non-directory with directory", to);
    refuse("ERR_FS_CP_NON_DIR_TO_DIR", "Cannot overwrite directory with non-directory", to);
  }
  if (isInside) refuse("ERR_FS_CP_EINVAL", "Cannot copy a directory to a subdirectory of itself", to);
  fs.mkdirSync(posix.dirname(to), { recursive: true });

  if (source.isDirectory()) {
    if (!options.recursive) refuse("ERR_FS_EISDIR", "Path is a directory, and recursive is not set", from);
    if (!existing) fs.mkdirSync(to);
    for (const name of fs.readdirSync(from))
      yield* copy(fs, cwd, posix.join(from, name), posix.join(to, name), options);
    if (!existing) fs.chmodSync(to, source.mode);
  } else if (source.isSymbolicLink()) {
    const target = fs.readlinkSync(from);
    if (existing?.isSymbolicLink()) fs.unlinkSync(to);
    fs.symlinkSync(options.verbatimSymlinks ? target : posix.resolve(cwd, posix.dirname(from), target), to);
  } else if (!existing || (options.force ?? true)) {
    if (existing) fs.unlinkSync(to);
    fs.copyFileSync(from, to, options.mode);
    if (options.preserveTimestamps) fs.utimesSync(to, source.atime, source.mtime);
  } else if (options.errorOnExist) refuse("ERR_FS_CP_EEXIST", "Target already exists", to);
}

type Copy<R> = (from: PathLike, to: PathLike, options?: CopyOptions) => R;

/** `cp` on top of the other calls. That of memfs would go round the size of the disk and the corrections. */
export function copier(fs: Calls, cwd: () => string): { cpSync: Copy<void>; cp: Copy<Promise<void>> } {
  const start: Copy<Steps> = (from, to, options = {}) => copy(fs, cwd(), toPath(from), toPath(to), options);
  return {
    cpSync(from, to, options) {
      const steps = start(from, to, options);
      for (let step = steps.next(); !step.done; step = steps.next(step.value as boolean)) {
        if (step.value instanceof Promise)
          throw Object.assign(new TypeError("The filter of cpSync must return a boolean"), {
            code: "ERR_INVALID_RETURN_VALUE",
          });
      }
    },
    async cp(from, to, options) {
      const steps = start(from, to, options);
      for (let step = steps.next(); !step.done;) step = steps.next(await step.value);
    },
  };
}
