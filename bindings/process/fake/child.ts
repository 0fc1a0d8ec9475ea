import { EventEmitter } from "node:events";
import { PassThrough, type Readable, type Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { abortError } from "../../support/errors.js";
import { nextTurn } from "../../support/turns.js";
import {
  signalName,
  spawnError,
  stdioMode,
  type Launch,
  type Outcome,
  type Parent,
  type SpawnOptions,
} from "./scripts.js";

/** Node's `ChildProcess`, played by a script. */
export class Child extends EventEmitter {
  readonly pid: number | undefined;
  readonly stdin: Writable | null;
  readonly stdout: Readable | null;
  readonly stderr: Readable | null;
  readonly stdio: [Writable | null, Readable | null, Readable | null];
  readonly spawnargs: string[];
  readonly connected = false;
  exitCode: number | null = null;
  signalCode: NodeJS.Signals | null = null;
  killed = false;

  readonly #input = new PassThrough();
  readonly #outputs: Record<"stdout" | "stderr", NodeJS.WritableStream | undefined>;
  readonly #killed = new AbortController();
  readonly #cleanUps: (() => void)[] = [];
  #hasEnded = false;

  constructor(
    parent: Parent,
    readonly spawnfile: string,
    args: readonly string[],
    options: SpawnOptions,
  ) {
    super();
    const launch = parent.launch(spawnfile, args, options);
    const [input, output, error] = [0, 1, 2].map((fd) => stdioMode(options, fd, parent));
    const [stdout, stderr] = [output, error].map((mode) => (mode === "pipe" ? new PassThrough() : null));
    this.stdin = input === "pipe" ? this.#input : (this.#input.end(), null);
    this.stdout = stdout!;
    this.stderr = stderr!;
    this.stdio = [this.stdin, this.stdout, this.stderr];
    this.#outputs = {
      stdout: typeof output === "object" ? output : (stdout ?? undefined),
      stderr: typeof error === "object" ? error : (stderr ?? undefined),
    };
    this.spawnargs = [spawnfile, ...args];
    if (!launch.play) {
      nextTurn(() => this.#failToStart(spawnError(launch.errorCode, "spawn", spawnfile, args)));
      return;
    }
    this.pid = launch.pid;
    // Not sooner: code may `await` between starting a program and listening to it.
    nextTurn(() => void this.#play(launch));
    this.#watch(parent, options);
  }

  #watch(parent: Parent, { timeout, signal, killSignal }: SpawnOptions): void {
    if (timeout) this.#cleanUps.push(parent.after(timeout, () => this.kill(killSignal)));
    if (!signal) return;
    const abort = (): void => void (this.kill(killSignal) && this.emit("error", abortError(signal)));
    if (signal.aborted) nextTurn(abort);
    signal.addEventListener("abort", abort, { once: true });
    this.#cleanUps.push(() => signal.removeEventListener("abort", abort));
  }

  #print = (data: string | Uint8Array | undefined, stream: "stdout" | "stderr" = "stdout"): void => {
    if (data?.length && !this.#hasEnded && !this.killed) this.#outputs[stream]?.write(data);
  };

  async #play({ play, spawned }: Launch): Promise<void> {
    this.emit("spawn");
    if (this.killed) return;
    let outcome: Outcome;
    try {
      const withInput = async (respond: (input: string) => Outcome): Promise<Outcome> =>
        respond(await text(this.#input));
      const run = { ...spawned, withInput, stdin: this.#input, print: this.#print, killed: this.#killed.signal };
      outcome = (await play!(run)) ?? {};
      await new Promise<void>(nextTurn);
    } catch (error) {
      if (this.killed) return;
      // The test's own mistake, or its failed assertion: it must not pass for the program's failure.
      this.emit("error", error);
      outcome = { status: 1 };
    }
    if (this.killed) return;
    this.#print(outcome.stdout);
    this.#print(outcome.stderr, "stderr");
    this.#end(outcome.signal ? null : (outcome.status ?? 0), outcome.signal ?? null);
  }

  #failToStart(error: NodeJS.ErrnoException): void {
    this.exitCode = error.errno!;
    this.#hasEnded = true;
    this.emit("error", error);
    this.#close();
  }

  #end(status: number | null, signal: NodeJS.Signals | null): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    [this.exitCode, this.signalCode] = [status, signal];
    for (const cleanUp of this.#cleanUps) cleanUp();
    this.emit("exit", status, signal);
    this.#close();
  }

  /** As in Node, output that nobody reads is dropped, so that "close" comes. */
  #close(): void {
    this.#input.destroy();
    const closed = [this.stdout, this.stderr].map(async (stream) => {
      if (!stream || stream.closed) return;
      (stream as PassThrough).end();
      if (stream.listenerCount("readable") === 0) stream.resume();
      await new Promise((resolve) => stream.once("close", resolve));
    });
    void Promise.all(closed).then(() => this.emit("close", this.exitCode, this.signalCode));
  }

  kill(signal?: NodeJS.Signals | number): boolean {
    const name = signal === 0 ? undefined : signalName(signal);
    if (this.#hasEnded || this.pid === undefined) return false;
    if (name === undefined) return true;
    this.killed = true;
    this.#killed.abort();
    nextTurn(() => this.#end(null, name));
    return true;
  }

  ref(): void {}

  unref(): void {}

  [Symbol.dispose](): void {
    this.kill();
  }
}
