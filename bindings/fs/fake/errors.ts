import { getSystemErrorMap } from "node:util";
import { step, type Step } from "../../support/turns.js";

// Linux's numbers, whatever the tests run on.
const known = {
  EPERM: [-1, "operation not permitted"],
  ENOENT: [-2, "no such file or directory"],
  EIO: [-5, "i/o error"],
  EBADF: [-9, "bad file descriptor"],
  EACCES: [-13, "permission denied"],
  EBUSY: [-16, "resource busy or locked"],
  EEXIST: [-17, "file already exists"],
  ENOTDIR: [-20, "not a directory"],
  EISDIR: [-21, "illegal operation on a directory"],
  EINVAL: [-22, "invalid argument"],
  ENFILE: [-23, "file table overflow"],
  EMFILE: [-24, "too many open files"],
  EFBIG: [-27, "file too large"],
  ENOSPC: [-28, "no space left on device"],
  ENAMETOOLONG: [-36, "name too long"],
  ENOTEMPTY: [-39, "directory not empty"],
  ELOOP: [-40, "too many symbolic links encountered"],
  ENOTSUP: [-95, "operation not supported on socket"],
} as const;

export type Code = keyof typeof known;

/** Throws the error of the system call that is being made. */
export type Fail = (code: Code) => never;

/** A sweep can ask for any code. */
function describe(code: string): readonly [number, string] {
  if (code in known) return known[code as Code];
  const [errno, [, text]] = [...getSystemErrorMap()].find(([, [name]]) => name === code) ?? [
    -4094,
    ["", "unknown error"],
  ];
  return [errno, text];
}

export function failure(syscall: string, path?: string, dest?: string): Fail {
  return (code) => {
    const [errno, text] = describe(code);
    const paths = (path === undefined ? "" : ` '${path}'`) + (dest === undefined ? "" : ` -> '${dest}'`);
    const error = new Error(`${code}: ${text}, ${syscall}${paths}`);
    throw Object.assign(
      error,
      { errno, code, syscall },
      path !== undefined && { path },
      dest !== undefined && { dest },
    );
  };
}

/** Lets a sweep fail the step that is about to be taken, or cut the power. It gives how many bytes may move. */
export function ask(fail: Fail, name: string, target: string, more?: Pick<Step, "dest" | "bytes" | "code">): number {
  const verdict = step({ device: "disk", name, target, code: "EIO", ...more });
  if (verdict?.code) fail(verdict.code as Code);
  return Math.min(verdict?.limit ?? Infinity, more?.bytes ?? Infinity);
}

/** Starts a system call that takes paths. */
export function begin(syscall: string, path: string, dest?: string): Fail {
  const fail = failure(syscall, path, dest);
  ask(fail, syscall, path, dest === undefined ? undefined : { dest });
  return fail;
}

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** The result of `attempt`, or nothing if it fails with one of `codes`. */
export function ignoring<V>(codes: readonly Code[], attempt: () => V): V | undefined {
  try {
    return attempt();
  } catch (error) {
    if (codes.includes(codeOf(error) as Code)) return undefined;
    throw error;
  }
}

/** The ways in which a path can lead nowhere. */
export const unreachable: readonly Code[] = ["ENOENT", "ENOTDIR", "EACCES", "ELOOP", "ENAMETOOLONG"];

export const coded = <E extends Error>(code: string, error: E): E => Object.assign(error, { code });

/** An error that Node's own JavaScript makes in the manner of a system call's. */
export function systemError(code: string, like: Code, summary: string, syscall: string, path: string): Error {
  const [errno, message] = known[like];
  const info = { code: like, message, path, syscall, errno: -errno };
  const error = new Error(`${summary}: ${syscall} returned ${like} (${message}) ${path}`);
  return Object.assign(error, { name: "SystemError", code, info, errno: -errno, syscall, path });
}

export const unmodelled = (what: string, fix: string): Error =>
  coded("ERR_NOT_MODELLED", new Error(`The fake disk does not model ${what}. ${fix}`));
