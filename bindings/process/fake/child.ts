import { EventEmitter } from "node:events";
import type { Readable, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { carry } from "../../../src/runtime/scope.js";
import { builtin } from "../../support/builtin.js";
import { abortError, checkSignal } from "../../support/errors.js";
import { nextTurn } from "../../support/turns.js";
import type { Call, SpawnOptions } from "./arguments.js";
import { systemError } from "./errors.js";
import { launch, launchError } from "./launch.js";
import type { Parent } from "./parent.js";
import { Inlet, Outlet } from "./pipes.js";
import { checkedOutcome, type Outcome, type Play, type Run, type Spawned } from "./scripts.js";
import { isFatal, signalName } from "./signals.js";
import { stdioOf } from "./stdio.js";

/** Node emits these failures to start, and throws the others. */
const emitted = /^(EACCES|EAGAIN|EMFILE|ENFILE|ENOENT)$/;

/** Node's `ChildProcess`, played by a script. */
export class Child extends EventEmitter {
  readonly pid: number | undefined;
  readonly stdin: Writable | null;
  readonly stdout: Readable | null;
  readonly stderr: Readable | null;
  readonly stdio: [Writable | null, Readable | null, Readable | null];
  readonly spawnfile: string;
  readonly spawnargs: string[];
  readonly connected = false;
  exitCode: number | null = null;
  signalCode: NodeJS.Signals | null = null;
  killed = false;

  readonly #name: string;
  readonly #input: Inlet | (() => Readable);
  readonly #outputs: Record<"stdout" | "stderr", Outlet | ((bytes: Buffer) => void)>;
  readonly #traps = new Map<NodeJS.Signals, () => void>();
  readonly #killed = new AbortController();
  readonly #cleanUps: (() => void)[] = [];
  readonly #inContext = carry((task: () => void) => task());
  /** It prints no more, though its parent may not have heard yet. */
  #isOver = false;
  #hasExited = false;

  constructor(parent: Parent, call: Call) {
    super();
    // Only now, so that a test which starts no program does not load the module.
    if (Object.getPrototypeOf(Child.prototype) === EventEmitter.prototype)
      Object.setPrototypeOf(Child.prototype, builtin("node:child_process")!.ChildProcess.prototype);
    checkSignal("options.signal", call.options.signal);
    const { stdin, stdout, stderr } = stdioOf(call.options.stdio, parent);
    const launched = launch(parent, call);
    const { play, pid, spawned } = launched;
    if (typeof play === "string" && !emitted.test(play)) throw systemError(play, "spawn");
    ({ spawnfile: this.spawnfile, spawnargs: this.spawnargs } = launched);

    this.#name = spawned.command;
    this.#input = stdin === "pipe" ? new Inlet() : stdin;
    this.#outputs = {
      stdout: stdout === "pipe" ? new Outlet(`the output of ${this.#name}`) : stdout,
      stderr: stderr === "pipe" ? new Outlet(`the error output of ${this.#name}`) : stderr,
    };
    const readerOf = (output: unknown): Readable | null => (output instanceof Outlet ? output.reader : null);
    this.stdin = this.#input instanceof Inlet ? this.#input.writer : null;
    this.stdout = readerOf(this.#outputs.stdout);
    this.stderr = readerOf(this.#outputs.stderr);
    this.stdio = [this.stdin, this.stdout, this.stderr];

    if (typeof play === "string") {
      const error = launchError(play, "spawn", launched) as NodeJS.ErrnoException;
      this.#end(`${this.#name} fails to start`, error.errno!, null, () => this.emit("error", error));
      return;
    }
    this.pid = pid;
    parent.running.set(pid, (signal) => this.#receive(signal));
    this.#cleanUps.push(() => parent.running.delete(pid));
    // Not sooner: code may `await` between starting a program and listening to it.
    this.#later(() => void this.#play(play, spawned));
    this.#watch(parent, call.options);
  }

  kill(signal?: NodeJS.Signals | number): boolean {
    const name = signal === 0 ? undefined : signalName(signal);
    if (this.#hasExited || this.pid === undefined) return false;
    if (name) this.#receive(name);
    return (this.killed = true);
  }

  ref(): void {}

  unref(): void {}

  [Symbol.dispose](): void {
    if (!this.killed) this.kill();
  }

  #later(task: () => void, label?: string): void {
    this.#inContext(() => nextTurn(task, this, label));
  }

  #watch(parent: Parent, { timeout, signal, killSignal }: SpawnOptions): void {
    if (timeout) this.#cleanUps.push(parent.after(timeout, () => this.kill(killSignal ?? undefined)));
    if (!signal) return;
    const abort = (): void => void (this.kill(killSignal ?? undefined) && this.emit("error", abortError(signal)));
    if (signal.aborted) process.nextTick(abort);
    signal.addEventListener("abort", abort, { once: true });
    this.#cleanUps.push(() => signal.removeEventListener("abort", abort));
  }

  #receive(signal: NodeJS.Signals): void {
    const trap = signal === "SIGKILL" ? undefined : this.#traps.get(signal);
    if (trap) return this.#later(() => this.#isOver || trap());
    if (!isFatal(signal) || this.#isOver) return;
    this.#exit(null, signal);
    this.#killed.abort();
  }

  #print = (data: string | Uint8Array | undefined, stream: "stdout" | "stderr" = "stdout"): void => {
    if (!data?.length || this.#isOver) return;
    const output = this.#outputs[stream];
    this.#inContext(() => (output instanceof Outlet ? output.send(Buffer.from(data)) : output(Buffer.from(data))));
  };

  async #play(play: Play, spawned: Spawned): Promise<void> {
    this.emit("spawn");
    if (this.#isOver) return;
    const stdin = this.#input instanceof Inlet ? this.#input.reader : this.#input();
    const run: Run = {
      ...spawned,
      stdin,
      withInput: async (respond) => respond(await text(stdin)),
      print: this.#print,
      killed: this.#killed.signal,
      trap: (signal, handler) => void this.#traps.set(signalName(signal), handler),
    };
    let outcome: Outcome;
    try {
      outcome = checkedOutcome(await play(run), spawned);
      await new Promise<void>((resolve) => this.#later(resolve));
      this.#print(outcome.stdout);
      this.#print(outcome.stderr, "stderr");
    } catch (error) {
      if (this.#isOver) return;
      // The test's own mistake, or its failed assertion: it must not pass for the program's failure.
      this.emit("error", error);
      outcome = { status: 1 };
    }
    if (!this.#isOver) this.#exit(outcome.signal ? null : (outcome.status ?? 0), outcome.signal ?? null);
  }

  #exit(status: number | null, signal: NodeJS.Signals | null): void {
    this.#end(`${this.#name} exits with ${signal ?? status}`, status, signal, () => this.emit("exit", status, signal));
  }

  #end(label: string, status: number | null, signal: NodeJS.Signals | null, announce: () => void): void {
    this.#isOver = true;
    const outlets = Object.values(this.#outputs).filter((output) => output instanceof Outlet);
    for (const outlet of outlets) this.#inContext(() => outlet.send(null));
    this.#later(() => {
      this.#hasExited = true;
      [this.exitCode, this.signalCode] = [status, signal];
      for (const cleanUp of this.#cleanUps) cleanUp();
      if (this.#input instanceof Inlet) this.#input.close();
      announce();
      // As in Node, output that nobody reads is dropped, so that "close" comes.
      process.nextTick(() => {
        const open = outlets.map(({ reader }) => reader).filter((reader) => !reader.closed);
        const closed = open.map((reader) => new Promise((resolve) => reader.once("close", resolve).resume()));
        void Promise.all(closed).then(() => this.#later(() => this.emit("close", status, signal)));
      });
    }, label);
  }
}
