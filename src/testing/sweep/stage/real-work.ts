// Work that no fake stands in for, such as compressing, hashing or loading a module. It takes real time, so fake time
// and the fakes' turns wait for it: else a time-out would always win, and the order would differ from run to run.
import type { AsyncHook } from "node:async_hooks";
import { currentScene, hooks } from "./scene.js";

/** What to do when each piece of work reports back, by async id. */
const awaited = new Map<number, () => void>();
/** It slows every promise, so it is on only while something is awaited. */
let completions: AsyncHook | undefined;

function forget(id: number): void {
  if (awaited.delete(id) && awaited.size === 0) completions!.disable();
}

/** Tells each run of the real work that it starts, until the result is called. */
export function watchRealWork(): () => void {
  const hook = hooks!.createHook({
    init(id, type, _, resource) {
      if (type !== "PROMISE" && type !== "TickObject" && type !== "policybind")
        currentScene()?.director.started(id, type, resource);
    },
  });
  hook.enable();
  return () => void hook.disable();
}

export class RealWork {
  /** Each with a test of whether it turned out to be asynchronous. */
  readonly #jobs = new Map<number, () => boolean>();
  /** The run has a real timer, socket or the like, so there is no telling when it has nothing left to do. */
  isUnsure = false;
  #immediates: { _destroyed?: boolean }[] = [];

  constructor(private readonly onDone: () => void) {}

  add(id: number, type: string, resource: object): void {
    if (type === "Immediate") this.#immediates.push(resource);
    else if (/^(FSREQCALLBACK|FSREQPROMISE|FILEHANDLECLOSEREQ)$/.test(type)) this.#await(id, () => true);
    // node:crypto makes a job for its synchronous forms too, but gives that no callback.
    else if (type.endsWith("REQUEST")) this.#await(id, () => "ondone" in resource);
    else if (type === "ZLIB") {
      const { write } = Object.getPrototypeOf(resource) as { write: (...args: unknown[]) => unknown };
      const value = (...args: unknown[]): unknown => (this.#await(id, () => true), write.apply(resource, args));
      Object.defineProperty(resource, "write", { value, configurable: true, writable: true });
    } else this.isUnsure ||= /^(Timeout|[A-Z]+WRAP|WORKER|MESSAGEPORT)$/.test(type);
  }

  #await(id: number, isAsynchronous: () => boolean): void {
    this.#jobs.set(id, isAsynchronous);
    if (awaited.size === 0) (completions ??= hooks!.createHook({ before: (at) => awaited.get(at)?.() })).enable();
    awaited.set(id, () => (this.#drop(id), this.onDone()));
  }

  #drop(id: number): void {
    this.#jobs.delete(id);
    forget(id);
  }

  get isBusy(): boolean {
    for (const [id, isAsynchronous] of this.#jobs) if (!isAsynchronous()) this.#drop(id);
    return this.#jobs.size > 0;
  }

  /** These hold up only the clock, since a loop of them may be waiting for a fake. */
  get hasImmediates(): boolean {
    if (this.#immediates.length > 0) this.#immediates = this.#immediates.filter(({ _destroyed }) => !_destroyed);
    return this.#immediates.length > 0;
  }

  close(): void {
    for (const id of this.#jobs.keys()) this.#drop(id);
  }
}
