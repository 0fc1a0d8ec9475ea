// Written by scripts/write-fs-members.js from members.ts.

// prettier-ignore
export type Call =
  | "access" | "accessSync" | "appendFile" | "appendFileSync" | "chmod" | "chmodSync" | "chown" | "chownSync"
  | "copyFile" | "copyFileSync" | "cp" | "cpSync" | "lchown" | "lchownSync" | "link" | "linkSync" | "lstat"
  | "lstatSync" | "lutimes" | "lutimesSync" | "mkdir" | "mkdirSync" | "mkdtemp" | "mkdtempSync" | "open" | "openSync"
  | "opendir" | "opendirSync" | "readdir" | "readdirSync" | "readFile" | "readFileSync" | "readlink" | "readlinkSync"
  | "realpath" | "realpathSync" | "rename" | "renameSync" | "rm" | "rmSync" | "rmdir" | "rmdirSync" | "stat"
  | "statSync" | "statfs" | "statfsSync" | "symlink" | "symlinkSync" | "truncate" | "truncateSync" | "unlink"
  | "unlinkSync" | "utimes" | "utimesSync" | "writeFile" | "writeFileSync" | "close" | "closeSync" | "fchmod"
  | "fchmodSync" | "fchown" | "fchownSync" | "fdatasync" | "fdatasyncSync" | "fstat" | "fstatSync" | "fsync"
  | "fsyncSync" | "ftruncate" | "ftruncateSync" | "futimes" | "futimesSync" | "read" | "readSync" | "readv"
  | "readvSync" | "write" | "writeSync" | "writev" | "writevSync" | "exists" | "existsSync" | "createReadStream"
  | "createWriteStream" | "watch";

// prettier-ignore
export type OptionalCall =
  | "watchFile" | "unwatchFile";

// prettier-ignore
export type PromiseCall =
  | "access" | "appendFile" | "chmod" | "chown" | "copyFile" | "cp" | "lchown" | "link" | "lstat" | "lutimes" | "mkdir"
  | "mkdtemp" | "open" | "opendir" | "readdir" | "readFile" | "readlink" | "realpath" | "rename" | "rm" | "rmdir"
  | "stat" | "statfs" | "symlink" | "truncate" | "unlink" | "utimes" | "writeFile";

// prettier-ignore
export type OptionalPromiseCall =
  | "watch";
