// prettier-ignore
export {
  accessSync, appendFileSync, chmodSync, chownSync, closeSync, copyFileSync, cpSync, existsSync, fchmodSync,
  fchownSync, fdatasyncSync, fstatSync, fsyncSync, ftruncateSync, futimesSync, lchownSync, linkSync, lstatSync,
  lutimesSync, mkdirSync, mkdtempSync, openSync, opendirSync, readSync, readdirSync, readFileSync, readlinkSync,
  readvSync, realpathSync, renameSync, rmSync, rmdirSync, statSync, statfsSync, symlinkSync, truncateSync, unlinkSync,
  utimesSync, writeSync, writeFileSync, writevSync,
  access, appendFile, chmod, chown, close, copyFile, cp, exists, fchmod, fchown, fdatasync, fstat, fsync, ftruncate,
  futimes, lchown, link, lstat, lutimes, mkdir, mkdtemp, open, opendir, read, readdir, readFile, readlink, readv,
  realpath, rename, rm, rmdir, stat, statfs, symlink, truncate, unlink, utimes, write, writeFile, writev,
  createReadStream, createWriteStream, watch, watchFile, unwatchFile, promises,
} from "node:fs";
