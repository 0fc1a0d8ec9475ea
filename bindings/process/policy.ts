import type * as childProcess from "node:child_process";
import type { Policy } from "../../src/index.js";

/**
 * The running process, and the starting of others.
 *
 * @example
 * function fail<T extends Process>(message: string): void {
 *   policy<T>().stderr.write(`${message}\n`);
 *   policy<T>().exitCode = 1;
 * }
 */
export interface Process
  extends
    Policy,
    Readonly<Pick<NodeJS.Process, "env" | "argv" | "execPath" | "platform" | "arch" | "pid" | "version" | "versions">>,
    Readonly<Pick<NodeJS.Process, "stdin" | "stdout" | "stderr">>,
    Pick<NodeJS.Process, "cwd" | "chdir" | "exit" | "nextTick" | "on" | "once" | "off">,
    Pick<typeof childProcess, "spawn" | "spawnSync" | "exec" | "execSync" | "execFile" | "execFileSync"> {
  exitCode: NodeJS.Process["exitCode"];
}
