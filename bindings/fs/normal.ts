// Written by scripts/write-fs-members.js from members.ts.
// prettier-ignore
export {
  access, accessSync, appendFile, appendFileSync, chmod, chmodSync, chown, chownSync, copyFile, copyFileSync, cp,
  cpSync, lchown, lchownSync, link, linkSync, lstat, lstatSync, lutimes, lutimesSync, mkdir, mkdirSync, mkdtemp,
  mkdtempSync, open, openSync, opendir, opendirSync, readdir, readdirSync, readFile, readFileSync, readlink,
  readlinkSync, realpath, realpathSync, rename, renameSync, rm, rmSync, rmdir, rmdirSync, stat, statSync, statfs,
  statfsSync, symlink, symlinkSync, truncate, truncateSync, unlink, unlinkSync, utimes, utimesSync, writeFile,
  writeFileSync, close, closeSync, fchmod, fchmodSync, fchown, fchownSync, fdatasync, fdatasyncSync, fstat, fstatSync,
  fsync, fsyncSync, ftruncate, ftruncateSync, futimes, futimesSync, read, readSync, readv, readvSync, write, writeSync,
  writev, writevSync, exists, existsSync, createReadStream, createWriteStream, watch, watchFile, unwatchFile, promises,
} from "node:fs";
