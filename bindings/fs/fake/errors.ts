// Linux's numbers, whatever the tests run on.
const known = {
  EPERM: [-1, "operation not permitted"],
  ENOENT: [-2, "no such file or directory"],
  EBADF: [-9, "bad file descriptor"],
  EACCES: [-13, "permission denied"],
  EBUSY: [-16, "resource busy or locked"],
  EEXIST: [-17, "file already exists"],
  ENOTDIR: [-20, "not a directory"],
  EISDIR: [-21, "illegal operation on a directory"],
  EINVAL: [-22, "invalid argument"],
  ENOSPC: [-28, "no space left on device"],
  ENAMETOOLONG: [-36, "name too long"],
  ENOTEMPTY: [-39, "directory not empty"],
  ELOOP: [-40, "too many symbolic links encountered"],
} as const;

export type Code = keyof typeof known;

/** Throws the error of the system call that is being made. */
export type Fail = (code: Code) => never;

export function failure(syscall: string, path?: string, dest?: string): Fail {
  return (code) => {
    const [errno, text] = known[code];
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

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** The result of `attempt`, or nothing if it fails with one of `codes`. */
export function ignoring<V>(codes: readonly Code[], attempt: () => V): V | undefined {
  try {
    return attempt();
  } catch (error) {
    if (codes.includes(codeOf(error) as Code)) return undefined;
    throw error;
  }
}
