// The members of `Fs`. After a change, run `node scripts/write-fs-members.js`.

/** The calls that node:fs/promises has too. */
// prettier-ignore
export const pathCalls = [
  "access", "appendFile", "chmod", "chown", "copyFile", "cp", "lchown", "link", "lstat", "lutimes", "mkdir",
  "mkdtemp", "open", "opendir", "readdir", "readFile", "readlink", "realpath", "rename", "rm", "rmdir", "stat",
  "statfs", "symlink", "truncate", "unlink", "utimes", "writeFile",
] as const;

// prettier-ignore
export const descriptorCalls = [
  "close", "fchmod", "fchown", "fdatasync", "fstat", "fsync", "ftruncate", "futimes", "read", "readv", "write",
  "writev",
] as const;

/** The calls that have a callback form and a `Sync` form. */
export const pairedCalls = [...pathCalls, ...descriptorCalls, "exists"] as const;
export const otherCalls = ["createReadStream", "createWriteStream", "watch"] as const;

/** A user's own binding need not have these. Whatever is added to the policy has to go here. */
export const optionalCalls = ["watchFile", "unwatchFile"] as const;
export const optionalPromiseCalls = ["watch"] as const;

/** The calls that report a count and hand their buffer back, and the names of those two. */
export const transfers: Record<string, readonly [string, string]> = {
  read: ["bytesRead", "buffer"],
  readv: ["bytesRead", "buffers"],
  write: ["bytesWritten", "buffer"],
  writev: ["bytesWritten", "buffers"],
};

/** The methods of a `FileHandle`, and the call that each makes on its descriptor. */
// prettier-ignore
export const handleCalls = {
  appendFile: "appendFile", chmod: "fchmod", chown: "fchown", datasync: "fdatasync", read: "read",
  readFile: "readFile", readv: "readv", stat: "fstat", sync: "fsync", truncate: "ftruncate", utimes: "futimes",
  write: "write", writeFile: "writeFile", writev: "writev",
} as const;
