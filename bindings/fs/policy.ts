import type * as fs from "node:fs";
import type { Policy } from "../../src/index.js";

// Spelt out, since the compiler lists a policy's members without a type checker.
// prettier-ignore
type SyncCall =
  | "accessSync" | "appendFileSync" | "chmodSync" | "chownSync" | "closeSync" | "copyFileSync" | "cpSync"
  | "existsSync" | "fchmodSync" | "fchownSync" | "fdatasyncSync" | "fstatSync" | "fsyncSync" | "ftruncateSync"
  | "futimesSync" | "lchownSync" | "linkSync" | "lstatSync" | "lutimesSync" | "mkdirSync" | "mkdtempSync" | "openSync"
  | "opendirSync" | "readSync" | "readdirSync" | "readFileSync" | "readlinkSync" | "readvSync" | "realpathSync"
  | "renameSync" | "rmSync" | "rmdirSync" | "statSync" | "statfsSync" | "symlinkSync" | "truncateSync" | "unlinkSync"
  | "utimesSync" | "writeSync" | "writeFileSync" | "writevSync";

// prettier-ignore
type CallbackCall =
  | "access" | "appendFile" | "chmod" | "chown" | "close" | "copyFile" | "cp" | "exists" | "fchmod" | "fchown"
  | "fdatasync" | "fstat" | "fsync" | "ftruncate" | "futimes" | "lchown" | "link" | "lstat" | "lutimes" | "mkdir"
  | "mkdtemp" | "open" | "opendir" | "read" | "readdir" | "readFile" | "readlink" | "readv" | "realpath" | "rename"
  | "rm" | "rmdir" | "stat" | "statfs" | "symlink" | "truncate" | "unlink" | "utimes" | "write" | "writeFile"
  | "writev";

// prettier-ignore
type PromiseCall =
  | "access" | "appendFile" | "chmod" | "chown" | "copyFile" | "cp" | "lchown" | "link" | "lstat" | "lutimes"
  | "mkdir" | "mkdtemp" | "open" | "opendir" | "readdir" | "readFile" | "readlink" | "realpath" | "rename" | "rm"
  | "rmdir" | "stat" | "statfs" | "symlink" | "truncate" | "unlink" | "utimes" | "writeFile";

/**
 * node:fs, under its own names.
 *
 * @example
 * const load = <T extends Fs>(path: string): unknown => JSON.parse(policy<T>().readFileSync(path, "utf8"));
 */
export interface Fs
  extends
    Policy,
    Pick<typeof fs, SyncCall | CallbackCall | "createReadStream" | "createWriteStream" | "watch">,
    // Optional, since a user's binding need not have them.
    Partial<Pick<typeof fs, "watchFile" | "unwatchFile">> {
  readonly promises: Pick<typeof fs.promises, PromiseCall> & Partial<Pick<typeof fs.promises, "watch">>;
}
