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

/** The methods of a `FileHandle`, and the call that each makes on its descriptor. */
// prettier-ignore
export const handleCalls = {
  appendFile: "appendFile", chmod: "fchmod", chown: "fchown", datasync: "fdatasync", read: "read",
  readFile: "readFile", readv: "readv", stat: "fstat", sync: "fsync", truncate: "ftruncate", utimes: "futimes",
  write: "write", writeFile: "writeFile", writev: "writev",
} as const;
