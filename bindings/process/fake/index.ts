import { EventEmitter } from "node:events";
import { posix, win32 } from "node:path";
import { serves } from "../../../src/runtime/serves.js";
import { Paths } from "../../fs/fake/disk/paths.js";
import { invalidType, outOfRange } from "../../support/errors.js";
import { later } from "../../support/later.js";
import type { Process } from "../policy.js";
import { chdirError, ProcessExit } from "./errors.js";
import { kill, listening } from "./events.js";
import { identity } from "./identity.js";
import { directoryError, type Parent } from "./parent.js";
import { spawnCalls } from "./spawn.js";
import { streamMembers, Streams } from "./streams.js";
import type { FakeProcess, FakeProcessOptions } from "./types.js";

export type { FakeProcess, FakeProcessOptions };

/** Like `process.env`, it turns whatever is assigned into text. */
function environment(initial: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const entries = Object.entries(initial).filter(([, value]) => value !== undefined);
  const set = (env: object, name: string | symbol, value: unknown): boolean => Reflect.set(env, name, `${value}`);
  return Object.assign(new Proxy({}, { set }), Object.fromEntries(entries));
}

// A test runner's fake has a `clock`, and may never run its ticks.
const tick = "clock" in process.nextTick ? later : process.nextTick;

function nextTick(callback: (...args: unknown[]) => void, ...args: unknown[]): void {
  if (typeof callback !== "function") throw invalidType("callback", "of type function", callback);
  tick(() => callback(...args));
}

function checkedStatus(code: unknown): number {
  const status = typeof code === "string" && code !== "" && !Number.isNaN(Number(code)) ? Number(code) : code;
  if (typeof status !== "number") throw invalidType("code", "of type number", code);
  if (!Number.isSafeInteger(status)) throw outOfRange("code", "an integer", code);
  return status;
}

/**
 * A process of the test's own. It starts no real program.
 *
 * @example
 * const host = fakeProcess({ env: { CI: "1" }, commands: { "git status": "clean\n" } });
 * release<typeof host>();
 * assert.equal(host.output.stdout, "released\n");
 */
export function fakeProcess(options: FakeProcessOptions = {}): FakeProcess {
  const { cwd: start = "/", stdin = "", isTTY = false, commands = {}, fs, clock = globalThis } = options;
  const facts = identity(options);
  const isWindows = facts.platform === "win32";
  const paths = isWindows && win32.parse(start).root.length > 1 ? win32 : posix;
  // On Windows, node:path gives the code backslashes whatever `platform` says.
  const plain = (path: string): string => (paths === posix ? new Paths().plain(path) : path);
  let cwd = paths.resolve("/", plain(start));
  const env = environment(options.env ?? {});
  const streams = new Streams(stdin, isTTY);
  const events = new EventEmitter();
  let isExiting = false;
  const parent: Parent = {
    commands,
    env,
    fs,
    isWindows,
    streams,
    pid: facts.pid,
    spawned: [],
    running: new Map(),
    resolve: (...parts) => paths.resolve(cwd, ...parts.map(plain)),
    after(milliseconds, task) {
      const timer = clock.setTimeout(task, milliseconds);
      return () => clock.clearTimeout(timer);
    },
  };

  const members = {
    env,
    tmpdir: () => (env.TMPDIR || env.TMP || env.TEMP || "/tmp").replace(/(?<=.)\/$/, ""),
    homedir: () => env.HOME ?? "/home/user",
    uptime: () => (clock.performance ?? performance).now() / 1000,
    cwd: () => cwd,
    chdir(directory: string) {
      if (typeof directory !== "string") throw invalidType("directory", "of type string", directory);
      const path = parent.resolve(directory);
      const code = directory === "" ? "ENOENT" : directoryError(fs, path);
      if (code) throw chdirError(code, cwd, directory);
      cwd = paths === posix && fs?.realpathSync ? fs.realpathSync(path) : path;
    },
    exitCode: undefined,
    // A copy of the fake, as in `{ ...fs, ...host }`, has an `exitCode` of its own, and both must end up right.
    exit(this: Partial<Process> | undefined, code: unknown) {
      const self = this && "exitCode" in this ? this : fake;
      self.exitCode = checkedStatus(code ?? self.exitCode ?? 0);
      if (!isExiting) {
        isExiting = true;
        events.emit("exit", self.exitCode);
      }
      throw new ProcessExit((fake.exitCode = Number(self.exitCode)));
    },
    kill: (pid: number, signal?: string | number) => kill(parent, events, pid, signal),
    nextTick,
    emit: (event: string, ...args: unknown[]) =>
      events.emit(event, ...(args.length === 0 && event.startsWith("SIG") ? [event] : args)),
    spawned: parent.spawned,
  };
  const emitter = listening(events, () => fake);
  const fake = Object.assign(
    streamMembers(streams),
    members,
    facts,
    spawnCalls(parent),
    emitter,
  ) as unknown as FakeProcess;
  return serves("Process", fake);
}
