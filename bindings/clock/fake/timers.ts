import { invalidType } from "../../support/errors.js";
import type { Clock } from "../policy.js";
import type { Engine } from "./engine.js";

type Callback = (...args: unknown[]) => void;
type Timers = Pick<Clock, `${"set" | "clear"}${"Timeout" | "Interval" | "Immediate"}`>;

/** Node waits 1 ms for any delay that is not from 1 to 2**31 - 1, where fake-timers would often not wait at all. */
function nodeDelay(delay: unknown): number {
  const milliseconds = Number(delay);
  return milliseconds >= 1 && milliseconds < 2 ** 31 ? Math.trunc(milliseconds) : 1;
}

// Unique across clocks, so that a timer's number means nothing to another clock.
let lastId = 0;

/** Node's `Timeout` and `Immediate`. */
class Timer {
  readonly #id = ++lastId;
  readonly #pending: Map<number, Timer>;
  readonly #start: (fire: () => void) => () => void;
  readonly #run: () => void;
  readonly #repeats: boolean;
  #stop: (() => void) | undefined;
  #isClosed = false;
  #hasRef = true;

  constructor(pending: Map<number, Timer>, start: (fire: () => void) => () => void, run: () => void, repeats: boolean) {
    this.#pending = pending;
    this.#start = start;
    this.#run = run;
    this.#repeats = repeats;
    this.refresh();
  }

  refresh(): this {
    if (this.#isClosed) return this;
    this.#stop?.();
    this.#pending.set(this.#id, this);
    this.#stop = this.#start(() => {
      if (!this.#repeats) this.#pending.delete(this.#id);
      this.#run();
    });
    return this;
  }

  close(): this {
    this.#isClosed = true;
    this.#pending.delete(this.#id);
    this.#stop?.();
    return this;
  }

  ref(): this {
    this.#hasRef = true;
    return this;
  }

  unref(): this {
    this.#hasRef = false;
    return this;
  }

  hasRef(): boolean {
    return this.#hasRef;
  }

  [Symbol.toPrimitive](): number {
    return this.#id;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/** The callback timers, with Node's delays and handles. */
export function createTimers(engine: Engine, loopLimit: number): Timers {
  const pending = new Map<number, Timer>();
  const chain = { at: NaN, depth: 0 };

  /** Immediates take no time, so one that always sets another would hold the clock for ever. */
  function countImmediate(): void {
    chain.depth = chain.at === engine.now ? chain.depth + 1 : 1;
    chain.at = engine.now;
    if (chain.depth <= loopLimit) return;
    chain.depth = 0;
    throw new Error(`${loopLimit} immediates ran with no time passing. If that is no endless loop, raise loopLimit.`);
  }

  function add(callback: Callback, args: unknown[], delay: number, repeats: boolean): Timer {
    if (typeof callback !== "function") throw invalidType("callback", "of type function", callback);
    const start = (fire: () => void): (() => void) => {
      if (delay > 0) {
        const id = repeats ? engine.setInterval(fire, delay) : engine.setTimeout(fire, delay);
        return () => engine.clearTimeout(id);
      }
      // During a tick, fake-timers would put an immediate off by 1 ms.
      const { duringTick } = engine;
      engine.duringTick = false;
      const id = engine.setImmediate(() => {
        countImmediate();
        fire();
      });
      engine.duringTick = duringTick;
      return () => engine.clearImmediate(id);
    };
    const timer: Timer = new Timer(pending, start, () => callback.apply(timer, args), repeats);
    return timer;
  }

  const clear = (timer: unknown): void => void (timer instanceof Timer ? timer : pending.get(Number(timer)))?.close();

  return {
    setTimeout: (callback: Callback, delay: unknown, ...args: unknown[]) =>
      add(callback, args, nodeDelay(delay), false),
    setInterval: (callback: Callback, delay: unknown, ...args: unknown[]) =>
      add(callback, args, nodeDelay(delay), true),
    setImmediate: (callback: Callback, ...args: unknown[]) => add(callback, args, 0, false),
    clearTimeout: clear,
    clearInterval: clear,
    clearImmediate: clear,
  } as unknown as Timers;
}
