import { exec, execFile, execFileSync, execSync, spawn, spawnSync } from "node:child_process";
import type { Process } from "./policy.js";

// An object, since `exitCode` must be read and written on the process at each use, which no named export can do.
const normal: Process = {
  get env() {
    return process.env;
  },
  get argv() {
    return process.argv;
  },
  get execPath() {
    return process.execPath;
  },
  get platform() {
    return process.platform;
  },
  get arch() {
    return process.arch;
  },
  get pid() {
    return process.pid;
  },
  get version() {
    return process.version;
  },
  get versions() {
    return process.versions;
  },
  get stdin() {
    return process.stdin;
  },
  get stdout() {
    return process.stdout;
  },
  get stderr() {
    return process.stderr;
  },
  get cwd() {
    return process.cwd;
  },
  get chdir() {
    return process.chdir;
  },
  get exit() {
    return process.exit;
  },
  get nextTick() {
    return process.nextTick;
  },
  get exitCode() {
    return process.exitCode;
  },
  set exitCode(code) {
    process.exitCode = code;
  },
  on: (event: string | symbol, listener: (...args: never[]) => void) => process.on(event, listener as () => void),
  once: (event: string | symbol, listener: (...args: never[]) => void) => process.once(event, listener as () => void),
  off: (event, listener) => process.off(event, listener),
  spawn,
  spawnSync,
  exec,
  execSync,
  execFile,
  execFileSync,
};

export { normal as default };
