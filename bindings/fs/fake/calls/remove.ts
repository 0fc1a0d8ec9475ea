import { invalidValue, toBoolean, toInteger, toObject, toPath, type Options } from "../arguments.js";
import { codeOf, ignoring, systemError } from "../errors.js";
import type { Machine } from "../machine.js";
import { job, type Call, type Task } from "../tasks.js";
import { scan } from "./listing.js";
import { lookUp } from "./metadata.js";
import { rmdir, unlink } from "./tree.js";

const passing = ["EBUSY", "EMFILE", "ENFILE", "ENOTEMPTY", "EPERM"];
const hasRecursiveRmdir = Number.parseInt(process.versions.node) < 25;

function* removeAll(machine: Machine, path: string): Task {
  try {
    const { node } = yield* job(() => lookUp(machine, "lstat", path, false));
    if (!node.isDirectory) return yield* job(() => unlink(machine, path));
    if (yield* job(() => ignoring(["ENOTEMPTY"], () => (rmdir(machine, path), true)))) return;
    const { sep } = machine.paths.styleOf(path);
    for (const { name } of yield* job(() => scan(machine, "scandir", path)))
      yield* removeAll(machine, path + sep + name);
    yield* job(() => rmdir(machine, path));
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
  }
}

/** Node waits between tries, which would only make a test slower. */
function* retrying(machine: Machine, path: string, retries: number): Task {
  try {
    yield* removeAll(machine, path);
  } catch (error) {
    if (retries === 0 || !passing.includes(codeOf(error)!)) throw error;
    yield* retrying(machine, path, retries - 1);
  }
}

function* rm(machine: Machine, path: string, isRecursive: boolean, isForced: boolean, retries: number): Task {
  const link = yield* job(() => ignoring(isForced ? ["ENOENT"] : [], () => lookUp(machine, "lstat", path, false)));
  if (link?.node.isDirectory && !isRecursive)
    throw systemError("ERR_FS_EISDIR", "EISDIR", "Path is a directory", "rm", path);
  if (link) yield* retrying(machine, path, retries);
}

function* rmdirAll(machine: Machine, path: string, retries: number): Task {
  const { node } = yield* job(() => lookUp(machine, "lstat", path, false));
  yield* node.isDirectory ? retrying(machine, path, retries) : job(() => rmdir(machine, path));
}

function retriesOf({ retryDelay = 100, maxRetries = 0 }: Options): number {
  toInteger("options.retryDelay", retryDelay, 0, 2 ** 31 - 1);
  return toInteger("options.maxRetries", maxRetries, 0, 2 ** 32 - 1);
}

export const removeCalls = {
  rm({ machine }, given, second) {
    const [path, options] = [toPath(given), toObject(second)];
    const [isRecursive, isForced] = [toBoolean(options, "recursive"), toBoolean(options, "force")];
    return rm(machine, path, isRecursive, isForced, retriesOf(options));
  },

  rmdir({ machine }, given, second) {
    const [path, options] = [toPath(given), toObject(second)];
    if (!hasRecursiveRmdir && options.recursive !== undefined)
      throw invalidValue("options.recursive", options.recursive, "is no longer supported");
    const [isRecursive, retries] = [toBoolean(options, "recursive"), retriesOf(options)];
    return isRecursive ? rmdirAll(machine, path, retries) : job(() => rmdir(machine, path));
  },
} satisfies Record<string, Call>;
