import { promisified } from "../../../src/runtime/promisified.js";
import { notModelled } from "../../support/errors.js";
import type { Process } from "../policy.js";
import { execCall, execFileCall, spawnCall, type Callback } from "./arguments.js";
import { Child } from "./child.js";
import { execFile } from "./exec.js";
import type { Parent } from "./parent.js";
import { execFileSync, spawnSync } from "./sync.js";

type Spawning = Pick<Process, "spawn" | "spawnSync" | "exec" | "execSync" | "execFile" | "execFileSync">;
type Arguments = [file: unknown, ...rest: unknown[]];

/** Gives `exec` or `execFile` the form that `util.promisify` has for it. */
function withPromise(start: (...args: Arguments) => Child): unknown {
  function promised(...args: Arguments): Promise<unknown> {
    let done: Callback;
    const result = new Promise((resolve, reject) => {
      done = (error, stdout, stderr) =>
        error ? reject(Object.assign(error, { stdout, stderr })) : resolve({ stdout, stderr });
    });
    return Object.assign(result, { child: start(...args, done!) });
  }
  return Object.assign(start, { [promisified]: promised });
}

/** node:child_process, with scripts for programs. */
export function spawnCalls(parent: Parent): Spawning {
  return {
    spawn: (file: unknown, args: unknown, options: unknown) => new Child(parent, spawnCall(file, args, options)),
    spawnSync: (file: unknown, args: unknown, options: unknown) => spawnSync(parent, spawnCall(file, args, options)),
    execFile: withPromise((...args) => execFile(parent, execFileCall(...args))),
    execFileSync: (file: unknown, args: unknown, options: unknown) =>
      execFileSync(parent, execFileCall(file, args, options)),
    exec: withPromise((...args) => execFile(parent, execCall(...args))),
    execSync: (command: unknown, options: unknown) => execFileSync(parent, execCall(command, options)),
    fork() {
      throw notModelled("fakeProcess", "fork() and its IPC channel", "Replace `fork` in this test.");
    },
  } as unknown as Spawning;
}
