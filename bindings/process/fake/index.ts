import { EventEmitter } from "node:events";
import { posix, win32 } from "node:path";
import { Readable, Writable } from "node:stream";
import { serves } from "../../../src/runtime/serves.js";
import type { Clock } from "../../clock/policy.js";
import type { Fs } from "../../fs/policy.js";
import { later } from "../../support/later.js";
import type { Process } from "../policy.js";
import { identity, type Identity } from "./identity.js";
import { launcher } from "./launcher.js";
import type { Script, Spawned } from "./scripts.js";
import { spawnCalls } from "./spawn.js";

export interface FakeProcessOptions extends Partial<Identity> {
  /** Copied. By default it is empty. */
  env?: NodeJS.ProcessEnv;
  /** By default "/". */
  cwd?: string;
  /** The whole of standard input, or a stream of it. By default it is empty. */
  stdin?: string | Uint8Array | Readable;
  /** Whether the standard streams are a terminal, of 80 columns and 24 rows. */
  isTTY?: boolean;
  /** The programs that exist, by the first words of their command line. The longest match wins. */
  commands?: Readonly<Record<string, Script>>;
  /** Where `chdir` checks that a directory exists. Without it, all do. */
  fs?: Pick<Fs, "statSync">;
  /** What measures the `timeout` of a spawned program. By default it is real time. */
  clock?: Pick<Clock, "setTimeout" | "clearTimeout">;
}

/** A `Process` that belongs to one test. */
export interface FakeProcess extends Process {
  /** What has been written so far. */
  readonly output: { readonly stdout: string; readonly stderr: string };
  /** Every program that was started or tried, in order. */
  readonly spawned: readonly Spawned[];
  /** `tmpdir` of node:os: `TMPDIR`, `TMP` or `TEMP`, or else "/tmp". */
  tmpdir: () => string;
  /** `homedir` of node:os: `HOME`, or else "/home/user". */
  homedir: () => string;
  /** Calls the listeners for an event, such as "SIGINT". It says whether there were any. */
  emit: (event: string, ...args: unknown[]) => boolean;
}

/** What a fake's `exit` throws, since it must not return. */
export class ProcessExit extends Error {
  override readonly name = "ProcessExit";

  constructor(readonly status: number) {
    super(`The process exited with status ${status}`);
  }
}

/** Like `process.env`, it turns whatever is assigned into text. */
function environment(initial: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const entries = Object.entries(initial).filter(([, value]) => value !== undefined);
  const set = (env: object, name: string | symbol, value: unknown): boolean => Reflect.set(env, name, `${value}`);
  return Object.assign(new Proxy({}, { set }), Object.fromEntries(entries));
}

function outputStream(fd: number, chunks: Buffer[], isTTY: boolean): Writable {
  const stream = new Writable({
    write(chunk: Buffer, _, done) {
      chunks.push(Buffer.from(chunk));
      done();
    },
  });
  const terminal = { isTTY, columns: 80, rows: 24, getColorDepth: () => 8, hasColors: () => true };
  return Object.assign(stream, { fd }, isTTY && terminal);
}

function checkDirectory(fs: Pick<Fs, "statSync">, from: string, to: string, resolved: string): void {
  const stats = fs.statSync(resolved, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return;
  const [errno, code, text] = stats ? [-20, "ENOTDIR", "not a directory"] : [-2, "ENOENT", "no such file or directory"];
  const error = new Error(`${code}: ${text}, chdir '${from}' -> '${to}'`);
  throw Object.assign(error, { errno, code, syscall: "chdir", path: from, dest: to });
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
  const {
    env: variables = {},
    cwd: start = "/",
    stdin = "",
    isTTY = false,
    commands = {},
    fs,
    clock = globalThis,
    ...given
  } = options;
  const facts = {
    ...identity(),
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
  const paths = facts.platform === "win32" && win32.parse(start).root.length > 1 ? win32 : posix;
  let cwd = paths.resolve("/", start);
  const resolve = (path: string): string => paths.resolve(cwd, path);

  const env = environment(variables);
  const written = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const stdout = outputStream(1, written.stdout, isTTY);
  const stderr = outputStream(2, written.stderr, isTTY);
  const input = stdin instanceof Readable ? stdin : Readable.from([Buffer.from(stdin)], { objectMode: false });
  const spawned: Spawned[] = [];
  const launch = launcher(commands, { env, pid: facts.pid, resolve }, spawned);
  const after = (milliseconds: number, task: () => void): (() => void) => {
    const timer = clock.setTimeout(task, milliseconds);
    return () => clock.clearTimeout(timer);
  };

  const events = new EventEmitter();
  const listening =
    (method: "on" | "once" | "off") =>
    (event: string | symbol, listener: (...args: never[]) => void): NodeJS.Process => {
      events[method](event, listener as () => void);
      return fake as unknown as NodeJS.Process;
    };
  let isExiting = false;

  const fake: FakeProcess = {
    ...facts,
    ...spawnCalls({ launch, stdout, stderr, after }),
    argv: [...facts.argv],
    env,
    stdin: Object.assign(input, { fd: 0 }, isTTY && { isTTY, setRawMode: () => input }) as unknown as Process["stdin"],
    stdout: stdout as Process["stdout"],
    stderr: stderr as Process["stderr"],
    tmpdir: () => (env.TMPDIR || env.TMP || env.TEMP || "/tmp").replace(/(?<=.)\/$/, ""),
    homedir: () => env.HOME ?? "/home/user",
    cwd: () => cwd,
    chdir(directory) {
      if (fs) checkDirectory(fs, cwd, directory, resolve(directory));
      cwd = resolve(directory);
    },
    exitCode: undefined,
    // A copy of the fake, as in `{ ...fs, ...host }`, has an `exitCode` of its own, and both must end up right.
    exit(this: Partial<Process> | undefined, code) {
      const self = this && "exitCode" in this ? this : fake;
      self.exitCode = Number(code ?? self.exitCode ?? 0);
      if (!isExiting) {
        isExiting = true;
        events.emit("exit", self.exitCode);
      }
      throw new ProcessExit((fake.exitCode = Number(self.exitCode)));
    },
    nextTick: (callback, ...args) => later(() => callback(...args)),
    on: listening("on"),
    once: listening("once"),
    off: listening("off"),
    emit: (event, ...args) => events.emit(event, ...(args.length === 0 && event.startsWith("SIG") ? [event] : args)),
    spawned,
    output: {
      get stdout() {
        return Buffer.concat(written.stdout).toString();
      },
      get stderr() {
        return Buffer.concat(written.stderr).toString();
      },
    },
  };
  return serves("Process", fake);
}
